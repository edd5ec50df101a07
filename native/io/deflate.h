#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include "io/bands.h"

struct libdeflate_compressor;

namespace tristim {

// The compression level for `effort: small`. Higher levels take several times as long and save about one percent.
inline constexpr int kSmallLevel = 9;

// Makes whole zlib streams, at libdeflate's levels of 1 to 12. One thread may use it at a time.
class Deflater {
 public:
  explicit Deflater(int level = 1);
  // The first `unsearched` bytes are coded as literals alone.
  Bytes compress(ByteSpan bytes, size_t unsearched = 0);
  // At level 1, this skips the search for matches if a trial shows little gain, as in most photographs.
  Bytes compressQuickly(ByteSpan bytes);

 private:
  void appendFinalBlocks(ByteSpan bytes, Bytes& to);
  bool matchesPay(ByteSpan bytes);

  std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor_;
  int level_;
  Scratch scratch_;
  Bytes stream_;
};

// Returns true only if `stream` is a valid zlib stream that fills `to` exactly.
[[nodiscard]] bool inflateExactly(ByteSpan stream, std::span<uint8_t> to);

// Compresses `bytes` into non-final deflate blocks that end on a byte boundary, which libdeflate cannot do. Pieces made
// on different threads can therefore be joined into one stream.
void appendDeflatePiece(ByteSpan bytes, Bytes& to);

// These bytes go before and after the joined pieces. The Adler-32 checksum comes last.
inline constexpr std::array<uint8_t, 2> kZlibOpening{0x78, 0x01};
inline constexpr std::array<uint8_t, 2> kEmptyFinalBlock{0x03, 0x00};

// Returns the final block and the checksum, given the Adler-32 and length of each piece's uncompressed data.
Bytes closingOfPieces(std::span<const std::pair<uint32_t, size_t>> checksums);

}  // namespace tristim
