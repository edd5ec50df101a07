#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "pixels/selection.h"

namespace tristim {

// The distinct colours of an image, and the number of pixels that have each.
struct ColorTally {
  std::vector<uint8_t> rgb;
  std::vector<uint32_t> counts;

  ImageView colors() const { return {rgb.data(), counts.size(), 1, 3, Depth::kUint8}; }
};

// Tallies an 8-bit RGB or RGBA image. It needs 4 MB, whereas a count for every possible colour would take 64. Returns
// nothing if there are more than `most` colours.
std::optional<ColorTally> tallyColors(const Selection& selection, size_t most);

}  // namespace tristim
