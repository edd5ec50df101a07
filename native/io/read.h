#pragma once

#include <string>
#include <vector>

#include "core/image.h"
#include "io/decoder.h"

namespace tristim {

struct ReadSettings {
  bool keepProfile = false;
  bool keepAlpha = false;
};

struct ReadResult {
  // The file's ICC profile, if it still describes the pixels.
  Bytes icc;
  std::vector<std::string> warnings;
};

// Decodes into `out`, upright, in sRGB and with straight alpha, at whatever depth and channels `out` has.
ReadResult readImage(Decoder& decoder, const ReadSettings& settings, const MutableImageView& out);

}  // namespace tristim
