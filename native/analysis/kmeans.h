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
  // The first attempt starts from splitIntoGroups, and the others from k-means++.
  size_t attempts = 10;
  uint64_t seed = 0;
  // If set, this rounds each final centre to a storable colour, such as whole code values. Weights are counted
  // afterwards.
  std::function<Color(const Color&)> snap;
  // If this is not empty, the first attempt starts from these centres.
  std::vector<WeightedColor> start;
  // The number of further attempts that each redraw one centre of the best result so far. That escapes a local minimum
  // sooner than a new start.
  size_t swaps = 0;
};

// Runs weighted Lloyd's algorithm on distinct points with coordinates within ±1e15. Returns the centres of the best
// attempt, heaviest first. Each is the nearest centre of at least one point.
std::vector<WeightedColor> kmeans(std::span<const WeightedColor> points, const KmeansOptions& options);

void sortByFallingWeight(std::vector<WeightedColor>& colors);

}  // namespace tristim
