#pragma once

#include "core/image.h"

namespace tristim {

// Copies pixels to another depth or channel count, by the rules of loadTile and storeTile.
void convertImage(const ImageView& source, const MutableImageView& target);

// Converts like convertImage to an 8-bit target, and dithers so that gradients show no banding.
void ditherImage(const ImageView& source, const MutableImageView& target);

}  // namespace tristim
