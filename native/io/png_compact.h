#pragma once

#include <vector>

#include "core/image.h"
#include "io/source.h"

namespace tristim {

// A PNG's pixels, packed for size rather than speed.
struct CompactPng {
  // The contents of the PLTE and tRNS chunks. Both are empty unless the image has few enough colours for a palette.
  Bytes palette;
  Bytes alphas;
  // The bit depth of a palette index.
  uint8_t indexBits = 8;
  // The zlib stream is these pieces joined in order.
  std::vector<Bytes> pieces;
};

CompactPng compactPng(const ImageView& image, Depth depth);

}  // namespace tristim
