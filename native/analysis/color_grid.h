#pragma once

#include <vector>

#include "analysis/pixels.h"

namespace tristim {

// Returns the exact mean and population of each occupied cell of 4×4×4 code values. The image must be 8-bit RGB or
// RGBA.
std::vector<WeightedColor> gridColors(const Selection& selection);

}  // namespace tristim
