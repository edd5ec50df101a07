#pragma once

#include <array>

#include "core/image.h"

namespace tristim {

// These conversions use the standards' own rounded constants, whereas OpenColorIO's curves use exact tangents. The
// target may be the source, and alpha is unchanged.

enum class Clamp : uint8_t { kNone, kBlack, kBoth };

// These follow IEC 61966-2-1. Without clamping, the linear toe continues below 0 and the power curve above 1.
void srgbToLinear(const ImageView& source, const MutableImageView& target, Clamp clamp);
void linearToSrgb(const ImageView& source, const MutableImageView& target, Clamp clamp);

// A row-major matrix between linear RGB and XYZ relative to the white point.
using XyzMatrix = std::array<double, 9>;

// Floats hold L*, a* and b* themselves; integers hold L*/100 and (a* + 128)/255 as fractions of white.
void srgbToLab(const ImageView& source, const MutableImageView& target, const XyzMatrix& toXyz);
void labToSrgb(const ImageView& source, const MutableImageView& target, const XyzMatrix& fromXyz);

void toGray(const ImageView& source, const MutableImageView& target, float redWeight, float blueWeight);

}  // namespace tristim
