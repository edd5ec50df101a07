// Works out the constants and tables of an ACES 2.0 output transform.
#pragma once

#include <vector>

#include "kernels/transform/aces2.h"

namespace tristim {

// The parameters of OpenColorIO's fixed function: the peak in nits, then x and y of the limiting red, green, blue and
// white. Throws unless they describe a display.
void checkAces2Parameters(const std::vector<double>& parameters);
Aces2 setUpAces2(const std::vector<double>& parameters);

// Needs every other member of `aces`. `peak` is the display's, where 1 is 100 nits, and `reach` is AP1.
Aces2Hues tabulateAces2Hues(const Aces2& aces, const Aces2Space& reach, double peak);

}  // namespace tristim
