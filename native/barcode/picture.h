#pragma once

#include <cstddef>

#include "core/image.h"

namespace tristim {

// Lays the pixels of `samples` down columns of `rows`, leaving out an unfilled last one, and stretches that to `out`.
// Each axis is averaged where it shrinks and repeated where it grows, so stripes keep hard edges.
void drawBarcode(const ImageView& samples, size_t rows, const MutableImageView& out);

// The grey that KALMUS measures: OpenCV's, of 8-bit RGB.
void barcodeGray(const ImageView& image, const MutableImageView& out);

}  // namespace tristim
