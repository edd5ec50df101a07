#pragma once

#include "analysis/pixels.h"

namespace tristim {

// Between sRGB-encoded colours, on a scale that ends at `white`, and Oklab's L, a and b.
Color toOklab(const Color& color, double white);
Color fromOklab(const Color& oklab, double white);

}  // namespace tristim
