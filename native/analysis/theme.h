#pragma once

#include <string>
#include <utility>
#include <vector>

#include "analysis/pixels.h"

namespace tristim {

// The roles that some colour of the picture fills, by their names in JavaScript. Each weight is the share of the
// picture that looks like that colour. Colours of an integer image are whole code values.
std::vector<std::pair<std::string, WeightedColor>> extractTheme(const Selection& selection);

}  // namespace tristim
