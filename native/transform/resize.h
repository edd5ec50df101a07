#pragma once

#include <cstdint>

#include "core/image.h"
#include "transform/program.h"

namespace tristim {

enum class AlphaWeighting : uint8_t {
  // Colour is weighted by alpha, so colour hidden under alpha 0 does not show.
  kStraight,
  // Colour is weighted by alpha, but colour under alpha 0 is kept as emitted light, as in an EXR.
  kKeepingGlow,
  // The channels are independent, or already premultiplied.
  kNone,
};

struct ResizeSettings {
  // These convert to linear light and back. Both are null if the values are already linear.
  const Program* decode = nullptr;
  const Program* encode = nullptr;
  AlphaWeighting alpha = AlphaWeighting::kStraight;
  // A sharp filter has negative lobes, which would draw a black ring around any very bright highlight.
  bool isSharp = true;
};

void resize(const ImageView& source, const MutableImageView& target, const ResizeSettings& settings);

}  // namespace tristim
