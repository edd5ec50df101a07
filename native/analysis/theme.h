#pragma once

#include <string>
#include <utility>
#include <vector>

#include "analysis/pixels.h"

namespace tristim {

// Returns each role that some colour of the picture fills, under its JavaScript name. Each weight is the share of the
// picture that looks like that colour. Colours of an integer image are whole code values.
std::vector<std::pair<std::string, WeightedColor>> extractTheme(const Selection& selection);

}  // namespace tristim
