#pragma once

#include "core/image.h"
#include "transform/ocio.h"

namespace tristim {

// A HaldCLUT is a square picture that lists the nodes of a 3D LUT row by row, with red changing fastest. Each of these
// takes float RGB with `side`³ pixels.

// A table with more nodes than OpenColorIO allows is resampled to the most that it does.
OCIO::Lut3DTransformRcPtr tableFromHald(const ImageView& picture, size_t side);

// Shaders and OBS use pictures of the same sizes that hold a square tile for each blue. This is true if the picture is
// far smoother when it is taken for one of those.
bool looksTiled(const ImageView& picture, size_t side);

}  // namespace tristim
