#pragma once

#include "core/image.h"
#include "transform/ocio.h"

namespace tristim {

// A HaldCLUT is a square picture that lists the nodes of a 3D LUT row by row, with red changing fastest. Both functions
// take float RGB with `side`³ pixels.

// A table with more nodes than OpenColorIO allows is resampled to the largest size that it accepts.
OCIO::Lut3DTransformRcPtr tableFromHald(const ImageView& picture, size_t side);

// Shaders and OBS use pictures of the same sizes that hold a square tile for each level of blue. Returns true if the
// picture is far smoother when read in that layout.
bool looksTiled(const ImageView& picture, size_t side);

}  // namespace tristim
