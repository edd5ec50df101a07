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

// Maps an alpha above 0, where 1 is opaque, to a weight from 1 to 65535.
inline uint64_t weightOfAlpha(float alpha) {
  return alpha < 1 ? static_cast<uint32_t>(std::max(std::rint(alpha * UINT16_MAX), 1.F)) : UINT16_MAX;
}

// Returns kByAlpha only if some selected pixel is partly transparent. Otherwise kEqual gives the same shares, and is
// faster.
Weighing alphaWeighingOf(const Selection& selection);

// Groups the selected, finite pixels into small colour cells, and returns each cell's mean and weight. Cells are 1/64
// of white wide (wider above white), and shrink until at least `enough` are occupied or each holds one colour. A 4K
// photograph gives some tens of thousands. The result is the same at any thread count.
std::vector<WeightedColor> weightedColors(const Selection& selection, size_t enough, Weighing weighing);

// Merges the result of weightedColors into 32×32×32 bins from black to white. Floats outside that range are not merged,
// because bins would blur highlights.
std::vector<WeightedColor> mergeIntoBins(std::span<const WeightedColor> colors, Depth depth);

}  // namespace tristim
