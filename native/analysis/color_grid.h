#pragma once

#include <vector>

#include "analysis/pixels.h"

namespace tristim {

// For 8-bit RGB or RGBA: the exact mean and population of each occupied cell of 4×4×4 code values.
std::vector<WeightedColor> gridColors(const Selection& selection);

}  // namespace tristim
