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

// The level for `effort: small`. Those above it take several times as long, for about a percent.
inline constexpr int kSmallLevel = 9;

// Makes whole zlib streams, at libdeflate's levels of 1 to 12. One thread may use it at a time.
class Deflater {
 public:
  explicit Deflater(int level = 1);
  // The first `unsearched` bytes are coded as literals alone.
  Bytes compress(ByteSpan bytes, size_t unsearched = 0);
  // At level 1, skips the search for matches where a trial shows that it would gain little, as in most photographs.
  Bytes compressQuickly(ByteSpan bytes);

 private:
  void appendFinalBlocks(ByteSpan bytes, Bytes& to);
  bool matchesPay(ByteSpan bytes);

  std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor_;
  int level_;
  Scratch scratch_;
  Bytes stream_;
};

// False unless `stream` is a sound zlib stream that fills `to` exactly.
[[nodiscard]] bool inflateExactly(ByteSpan stream, std::span<uint8_t> to);

// Appends deflate blocks for `bytes` that are not final and end on a byte boundary. Pieces made on different threads
// therefore join into one stream, which libdeflate cannot offer.
void appendDeflatePiece(ByteSpan bytes, Bytes& to);

// What goes before and after such pieces. The Adler-32 checksum comes last.
inline constexpr std::array<uint8_t, 2> kZlibOpening{0x78, 0x01};
inline constexpr std::array<uint8_t, 2> kEmptyFinalBlock{0x03, 0x00};

// Returns the final block and the checksum, given the Adler-32 and the length of what each piece holds.
Bytes closingOfPieces(std::span<const std::pair<uint32_t, size_t>> checksums);

}  // namespace tristim
