#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "pixels/selection.h"

namespace tristim {

// Each distinct colour of an image once, and how many pixels have it.
struct ColorTally {
  std::vector<uint8_t> rgb;
  std::vector<uint32_t> counts;

  ImageView colors() const { return {rgb.data(), counts.size(), 1, 3, Depth::kUint8}; }
};

// For 8-bit RGB or RGBA. It needs 4 MB, where a count for every possible colour would take 64. Nothing if there are
// more than `most` colours.
std::optional<ColorTally> tallyColors(const Selection& selection, size_t most);

}  // namespace tristim
