#pragma once

#include "core/image.h"
#include "kernels/sim/bayer.h"

namespace tristim {

void mosaic(const ImageView& image, BayerPattern pattern, const MutableImageView& raw);

// Samples outside the image are replaced by the nearest one of the same colour. `toSrgb` also clips and encodes the
// result.
void demosaic(const ImageView& raw, BayerPattern pattern, Demosaic method, bool toSrgb, const MutableImageView& image);

}  // namespace tristim
