#pragma once

#include <cstddef>
#include <cstdint>

#include "core/image.h"

namespace tristim {

// Flags are 0 or 1, one for each pixel from `first`. These clear the flags of pixels whose mask is 0, or whose alpha is
// not above 0.
void keepNonZero(const ImageView& mask, size_t first, size_t count, uint8_t* flags);
void keepVisible(const ImageView& imageWithAlpha, size_t first, size_t count, uint8_t* flags);

size_t countFlags(const uint8_t* flags, size_t count);

}  // namespace tristim
