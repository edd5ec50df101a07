#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "io/source.h"

struct libdeflate_compressor;

namespace tristim {

// Makes whole zlib streams, at libdeflate's levels of 1 to 12. One thread may use it at a time.
class Deflater {
 public:
  explicit Deflater(int level = 1);
  Bytes compress(ByteSpan bytes);

 private:
  std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor_;
  Bytes buffer_;
};

// False unless `stream` is a sound zlib stream that fills `to` exactly.
[[nodiscard]] bool inflateExactly(ByteSpan stream, std::span<uint8_t> to);

// Appends deflate blocks for `bytes` that are not final and end on a byte boundary. Pieces made on different threads
// therefore join into one stream, which libdeflate cannot offer.
void appendDeflatePiece(ByteSpan bytes, Bytes& to);

}  // namespace tristim
