#pragma once

#include "io/color_tags.h"
#include "io/source.h"

namespace tristim {

// Reads the cICP, cLLI, mDCV, sRGB, gAMA and cHRM chunks that come before a PNG's pixels. Older releases of libpng do
// not know the first three, and change the others to agree with each other.
void readPngColorChunks(Source& source, ColorTags& tags);

}  // namespace tristim
