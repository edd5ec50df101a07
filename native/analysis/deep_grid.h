#pragma once

#include <optional>
#include <vector>

#include "analysis/pixels.h"

namespace tristim {

// Returns the mean and population of each occupied cell (see kernels/analysis/color_cells.h) of a 16-bit or float
// image. Sums are integers, so the result is the same at any thread count. Returns nothing if floats fill too many
// cells.
std::optional<std::vector<WeightedColor>> deepGridColors(const Selection& selection);

}  // namespace tristim
