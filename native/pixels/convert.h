#pragma once

#include "core/image.h"

namespace tristim {

// Copies pixels to another depth or channel count, by the rules of loadTile and storeTile.
void convertImage(const ImageView& source, const MutableImageView& target);

// The same for an 8-bit target, with the rounding spread as fine noise so that gradients show no bands.
void ditherImage(const ImageView& source, const MutableImageView& target);

}  // namespace tristim
