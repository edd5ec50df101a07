// Works out the constants and tables of an ACES 2.0 output transform.
#pragma once

#include <vector>

#include "kernels/transform/aces2.h"

namespace tristim {

// Throws unless the parameters describe a display. They are those of OpenColorIO's fixed function: the peak in nits,
// then x and y of the limiting red, green, blue and white.
void checkAces2Parameters(const std::vector<double>& parameters);
Aces2 setUpAces2(const std::vector<double>& parameters);

// Every other member of `aces` must be set. `peak` is the display's peak in units of 100 nits, and `reach` is AP1.
Aces2Hues tabulateAces2Hues(const Aces2& aces, const Aces2Space& reach, double peak);

}  // namespace tristim
