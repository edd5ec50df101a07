#pragma once

#include <cstddef>

#include "core/image.h"

namespace tristim {

// Fills `band` with the rows of the upright picture from `firstRow` on. Both have one depth and channel count.
void copyUpright(const ImageView& stored, int orientation, size_t firstRow, const MutableImageView& band);

}  // namespace tristim
