#pragma once

#include <cstddef>
#include <cstdint>

#include "core/image.h"

namespace tristim {

// Flags are 0 or 1, one for each pixel from `first`. These two clear those of the pixels that do not qualify.
void keepNonZero(const ImageView& mask, size_t first, size_t count, uint8_t* flags);
void keepVisible(const ImageView& imageWithAlpha, size_t first, size_t count, uint8_t* flags);

size_t countFlags(const uint8_t* flags, size_t count);

}  // namespace tristim
