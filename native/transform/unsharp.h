#pragma once

#include "core/image.h"

namespace tristim {

// Computes v + amount · (v − blur(v)), clamped to 0–1. Alpha is unchanged, and the target may be the source.
void unsharpMask(const ImageView& source, const MutableImageView& target, double sigma, double amount);

}  // namespace tristim
