#pragma once

#include <span>

#include "core/image.h"
#include "kernels/analysis/nearest.h"

namespace tristim {

// Gives each visible pixel the nearest colour of a palette, which is on the image's scale and not empty.
// `out` may be the image itself.
void quantize(const ImageView& image, std::span<const Center> palette, const MutableImageView& out);
// The same with Floyd and Steinberg's error diffusion, from left to right.
void quantizeWithDither(const ImageView& image, std::span<const Center> palette, const MutableImageView& out);

}  // namespace tristim
