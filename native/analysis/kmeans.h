#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "analysis/pixels.h"

namespace tristim {

struct KmeansOptions {
  size_t clusters = 3;
  size_t maxIterations = 10;
  // An attempt ends once no centre moves further than this.
  double epsilon = 1;
  // The first starts from splitIntoGroups, and the others from k-means++.
  size_t attempts = 10;
  uint64_t seed = 0;
  // If set, moves each final centre to one that can be stored, such as whole code values. Weights are counted
  // afterwards.
  std::function<Color(const Color&)> snap;
};

// Weighted Lloyd's algorithm on distinct points whose coordinates are within ±1e15. Gives the centres of the tightest
// attempt by falling weight; each is the nearest to some point.
std::vector<WeightedColor> kmeans(std::span<const WeightedColor> points, const KmeansOptions& options);

void sortByFallingWeight(std::vector<WeightedColor>& colors);

}  // namespace tristim
