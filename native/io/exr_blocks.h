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

// Unpacks ZIP and uncompressed scan lines with libdeflate and vector code, where the library has zlib and goes
// sample by sample.
class ExrBlockReader {
 public:
  static bool canRead(const Imf::Header& header);

  // `band` is float, as wide as the data window, and covers whole blocks from row `top` on.
  void read(Imf::InputPart& part, const std::vector<std::string>& names, int top, const MutableImageView& band);

 private:
  const uint8_t* unpack(Imf::InputPart& part, int top, size_t bytes);

  Scratch inflated_, unpacked_;
};

}  // namespace tristim
