#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "analysis/pixels.h"

namespace tristim {

// Returns up to `count` starting centres, without randomness. It repeatedly splits the group whose best cut across its
// principal axis saves the most squared error. This follows Wu, "Color quantization by dynamic programming and
// principal analysis", 1992, but uses only binary splits and no dynamic programming.
std::vector<Color> splitIntoGroups(std::span<const WeightedColor> points, size_t count);

}  // namespace tristim
