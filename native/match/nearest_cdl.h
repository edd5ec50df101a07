#pragma once

#include <array>
#include <span>

namespace tristim {

// An ASC CDL that does not clamp, and its absolute error from the wanted colours.
struct NearestCdl {
  std::array<double, 3> slope;
  std::array<double, 3> offset;
  std::array<double, 3> power;
  double saturation;
  double maxError;
  double meanError;
};

// Fits a CDL by least squares, and rounds it to six decimals. `colors` and `wanted` hold the same number of RGB
// triples, at least one. With `clips`, only differences within 0–1 count.
NearestCdl findNearestCdl(std::span<const float> colors, std::span<const float> wanted, bool clips);

}  // namespace tristim
