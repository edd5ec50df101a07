#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace tristim {

// The nodes of this size are also nodes of 33- and 65-point LUTs, so those hold the result exactly.
inline constexpr size_t kSmoothLutSize = 17;

// Fits a smooth tetrahedral 3D LUT, with blue changing fastest, that maps `colors` close to `wanted`. Both hold RGB
// triples, and `colors` lie in 0–1. Far from those colours, the LUT levels out to the shift of the nearest ones.
std::vector<float> fitSmoothLut(std::span<const float> colors, std::span<const float> wanted);

}  // namespace tristim
