#pragma once

#include <ImfCompression.h>
#include <ImfForward.h>

#include <cstddef>
#include <string>
#include <vector>

#include "core/image.h"
#include "io/bands.h"

namespace tristim {

size_t rowsPerBlock(Imf::Compression compression);

// Unpacks ZIP and uncompressed scan lines with libdeflate and SIMD. OpenEXR itself uses zlib and scalar loops.
class ExrBlockReader {
 public:
  static bool canRead(const Imf::Header& header);

  // `band` must be float and as wide as the data window, and must cover whole blocks starting at row `top`.
  void read(Imf::InputPart& part, const std::vector<std::string>& names, int top, const MutableImageView& band);

 private:
  const uint8_t* unpack(Imf::InputPart& part, int top, size_t bytes);

  Scratch inflated_, unpacked_;
};

}  // namespace tristim
