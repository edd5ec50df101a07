#pragma once

#include "analysis/pixels.h"

namespace tristim {

// These convert between sRGB-encoded colours, on a scale from 0 to `white`, and Oklab's L, a and b.
Color toOklab(const Color& color, double white);
Color fromOklab(const Color& oklab, double white);

}  // namespace tristim
