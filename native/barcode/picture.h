#pragma once

#include <cstddef>

#include "core/image.h"

namespace tristim {

// Arranges the pixels of `samples` in columns of `rows`, drops an incomplete last column, and stretches the result to
// `out`. Each axis is averaged if it shrinks and repeated if it grows, so stripes keep hard edges.
void drawBarcode(const ImageView& samples, size_t rows, const MutableImageView& out);

// Converts 8-bit RGB to grey as OpenCV does, because that is the grey that KALMUS measures.
void barcodeGray(const ImageView& image, const MutableImageView& out);

}  // namespace tristim
