#pragma once

#include <array>
#include <limits>

#include "core/tile.h"

namespace tristim {

// A curve for a colour's largest channel, in linear light.
struct ToneMap {
  static constexpr size_t kTerms = 13;

  // Values up to the knee stay as they are, and those from the peak on become the target.
  float knee = std::numeric_limits<float>::infinity();
  float peak = knee;
  float target = knee;
  // In between, the result is a polynomial of `stopScale · log2(x) + stopOffset`, with its highest power first.
  float stopScale = 0;
  float stopOffset = 0;
  std::array<float, kTerms> terms{};
};

// Desaturates a colour until no channel is negative, then scales all three so that the largest follows the curve.
void applyToneMap(const ToneMap& map, Tile& tile);

}  // namespace tristim
