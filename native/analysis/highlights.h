#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "analysis/kmeans.h"

namespace tristim {

struct Extreme {
  size_t x, y;
  double brightness;
  Color color;
};

// Returns the brightest pixel and then the darkest, after a Gaussian blur `blurSize` pixels wide. Ties go to the first.
std::optional<std::array<Extreme, 2>> findExtremes(const Selection& selection, int blurSize);

struct Spot {
  size_t x, y;
  Mass colors;
};

// Clusters the positions of the brightest `amount` of the image, largest cluster first. `mask` gets 1 for the pixels
// of the first, 2 for the second and so on, and 0 elsewhere.
std::vector<Spot> findBrightSpots(const Selection& selection, int blurSize, double amount, const KmeansOptions& options,
                                  uint8_t* mask);

}  // namespace tristim
