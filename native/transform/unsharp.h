#pragma once

#include "core/image.h"

namespace tristim {

// v + amount · (v − blur(v)), clamped to 0 to 1. Alpha passes through, and the target may be the source.
void unsharpMask(const ImageView& source, const MutableImageView& target, double sigma, double amount);

}  // namespace tristim
