#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "analysis/pixels.h"

namespace tristim {

// Weights are always whole numbers, so their sums are exact in any order.
enum class Weighing : uint8_t { kEqual, kByAlpha };

// For an alpha above 0, where 1 is opaque: from 1 to 65535.
inline uint64_t weightOfAlpha(float alpha) {
  return alpha < 1 ? static_cast<uint32_t>(std::max(std::rint(alpha * UINT16_MAX), 1.F)) : UINT16_MAX;
}

// kByAlpha only if some selected pixel is partly transparent. Otherwise kEqual gives the same shares, and is quicker.
Weighing alphaWeighingOf(const Selection& selection);

// The selected, finite pixels, with colours that share a small cell replaced by their mean. Cells are 1/64 of white
// wide (wider above white), and shrink until at least `enough` are occupied or each holds one colour. A 4K photograph
// comes down to some tens of thousands. The result is the same at any thread count.
std::vector<WeightedColor> weightedColors(const Selection& selection, size_t enough, Weighing weighing);

// Merges what weightedColors gave into 32×32×32 bins from black to white. Floats beyond those stay as they are, since
// bins would blur highlights.
std::vector<WeightedColor> mergeIntoBins(std::span<const WeightedColor> colors, Depth depth);

}  // namespace tristim
