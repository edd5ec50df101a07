#pragma once

#include <array>

#include "core/image.h"

namespace tristim {

// These follow the standards' own rounded constants, which OpenColorIO's curves replace by exact tangents.
// Each target may be its source, and alpha passes through.

enum class Clamp : uint8_t { kNone, kBlack, kBoth };

// IEC 61966-2-1. Where they are not clamped, the toe and the power carry on outside 0 to 1.
void srgbToLinear(const ImageView& source, const MutableImageView& target, Clamp clamp);
void linearToSrgb(const ImageView& source, const MutableImageView& target, Clamp clamp);

// Row-major, between linear RGB and XYZ divided by the white's.
using XyzMatrix = std::array<double, 9>;

// Floats hold L*, a* and b* themselves; integers hold L*/100 and (a* + 128)/255 as fractions of white.
void srgbToLab(const ImageView& source, const MutableImageView& target, const XyzMatrix& toXyz);
void labToSrgb(const ImageView& source, const MutableImageView& target, const XyzMatrix& fromXyz);

void toGray(const ImageView& source, const MutableImageView& target, float redWeight, float blueWeight);

}  // namespace tristim
