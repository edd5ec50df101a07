#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace tristim {

// LUTs of 33 and 65 nodes a side have a node at each of these, so they hold the result exactly.
inline constexpr size_t kSmoothLutSize = 17;

// The tetrahedral 3D LUT, with blue changing fastest, that takes `colors` near to `wanted` and bends little. Both hold
// RGB triples, the colours from 0 to 1. Far from them it levels out to a plain shift, that of the nearest ones.
std::vector<float> fitSmoothLut(std::span<const float> colors, std::span<const float> wanted);

}  // namespace tristim
