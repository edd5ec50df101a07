#pragma once

#include <cstddef>

#include "core/image.h"
#include "io/source.h"

namespace tristim {

// The Orientation tag of an Exif block, with or without its "Exif" prefix; 1 if there is no valid one.
int exifOrientation(ByteSpan exif);

// Fills `band` with the rows of the upright picture from `firstRow` on. Both have one depth and channel count.
void copyUpright(const ImageView& stored, int orientation, size_t firstRow, const MutableImageView& band);

}  // namespace tristim
