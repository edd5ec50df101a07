#pragma once

#include <cstddef>

#include "core/image.h"

namespace tristim {

// Fills `band` with rows of the upright picture, starting at `firstRow`. The images must have the same depth and
// channel count.
void copyUpright(const ImageView& stored, int orientation, size_t firstRow, const MutableImageView& band);

}  // namespace tristim
