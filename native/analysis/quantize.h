#pragma once

#include <span>

#include "core/image.h"
#include "kernels/analysis/nearest.h"

namespace tristim {

// Gives each visible pixel the nearest colour of a palette. The palette must be non-empty and on the image's scale.
// `out` may be the image itself.
void quantize(const ImageView& image, std::span<const Center> palette, const MutableImageView& out);
// Quantises with Floyd–Steinberg error diffusion, from left to right.
void quantizeWithDither(const ImageView& image, std::span<const Center> palette, const MutableImageView& out);

}  // namespace tristim
