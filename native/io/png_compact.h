#pragma once

#include <vector>

#include "core/image.h"
#include "io/source.h"

namespace tristim {

// A PNG's pixels, packed for size rather than speed.
struct CompactPng {
  // They are the data of the PLTE and tRNS chunks. Both are empty unless the image has few enough colours.
  Bytes palette;
  Bytes alphas;
  // The bits of an index into the palette.
  uint8_t indexBits = 8;
  // Joined, they are the zlib stream.
  std::vector<Bytes> pieces;
};

CompactPng compactPng(const ImageView& image, Depth depth);

}  // namespace tristim
