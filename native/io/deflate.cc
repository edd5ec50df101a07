#include "io/deflate.h"

#include <libdeflate.h>
#include <zlib.h>

#include <array>
#include <cstring>
#include <new>
#include <utility>

#include "core/library.h"
#include "io/huffman_block.h"

namespace tristim {
namespace {

const Library libdeflate{"libdeflate", [] { return std::string(LIBDEFLATE_VERSION_STRING); }};
const Library zlib{"zlib", [] { return std::string(zlibVersion()); }};

// Returns the fraction of the bytes that lie in long repeats. It is high for a drawing or a mask, and near 0 for a
// filtered photograph.
double repeatedShare(ByteSpan bytes) {
  constexpr size_t kWindow = 32;
  constexpr uint64_t kMixer = 0x9e3779b97f4a7c15;
  std::array<uint64_t, 1024> seen{};
  size_t repeats = 0;
  for (size_t i = 0; i + kWindow <= bytes.size(); i += kWindow) {
    std::array<uint64_t, kWindow / 8> words{};
    std::memcpy(words.data(), bytes.data() + i, kWindow);
    uint64_t hash = 1;
    for (const uint64_t word : words) hash = (hash ^ hash >> 32 ^ word) * kMixer;
    repeats += std::exchange(seen[hash >> 54], hash) == hash ? 1 : 0;
  }
  return static_cast<double>(repeats * kWindow) / static_cast<double>(bytes.size());
}

Bytes deflateWithMatches(ByteSpan bytes) {
  constexpr int kLevel = 4;
  constexpr size_t kFlushBytes = 16;
  z_stream stream{};
  if (deflateInit2(&stream, kLevel, Z_DEFLATED, -MAX_WBITS, 8, Z_FILTERED) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&deflateEnd)> owner(&stream, deflateEnd);
  Bytes piece(deflateBound(&stream, bytes.size()) + kFlushBytes);
  stream.next_in = bytes.data();
  stream.avail_in = bytes.size();
  stream.next_out = piece.data();
  stream.avail_out = piece.size();
  if (deflate(&stream, Z_SYNC_FLUSH) != Z_OK || stream.avail_out == 0) throw Error("ERR_INTERNAL", "deflate failed");
  piece.resize(stream.total_out);
  return piece;
}

}  // namespace

Deflater::Deflater(int level)
    : compressor_(libdeflate_alloc_compressor(level), libdeflate_free_compressor), level_(level) {
  if (!compressor_) throw std::bad_alloc();
}

void Deflater::appendFinalBlocks(ByteSpan bytes, Bytes& to) {
  const size_t room = libdeflate_deflate_compress_bound(compressor_.get(), bytes.size());
  uint8_t* blocks = scratch_.bytes(room);
  append(to, {blocks, libdeflate_deflate_compress(compressor_.get(), bytes.data(), bytes.size(), blocks, room)});
}

Bytes Deflater::compress(ByteSpan bytes, size_t unsearched) {
  constexpr size_t kBlockBytes = size_t{64} << 10;
  stream_.assign(kZlibOpening.begin(), kZlibOpening.end());
  for (size_t start = 0; start < unsearched; start += kBlockBytes) {
    appendHuffmanBlock(bytes.subspan(start, std::min(kBlockBytes, unsearched - start)), stream_);
  }
  appendFinalBlocks(bytes.subspan(unsearched), stream_);
  appendBigEndian(stream_, libdeflate_adler32(1, bytes.data(), bytes.size()));
  return stream_;
}

bool Deflater::matchesPay(ByteSpan bytes) {
  constexpr size_t kTrialBytes = size_t{8} << 10;
  if (bytes.size() < 4 * kTrialBytes || repeatedShare(bytes) > 0.1) return true;
  Bytes with, without;
  appendFinalBlocks(bytes.subspan(bytes.size() / 2, kTrialBytes), with);
  appendHuffmanBlock(bytes.subspan(bytes.size() / 2, kTrialBytes), without);
  return with.size() < without.size() - without.size() / 16;
}

// Each half is tested separately, because OpenEXR puts noisy low bytes in the first and smooth high bytes in the
// second.
Bytes Deflater::compressQuickly(ByteSpan bytes) {
  if (level_ > 1) return compress(bytes);
  const size_t half = bytes.size() / 2;
  if (matchesPay(bytes.first(half))) return compress(bytes);
  return compress(bytes, matchesPay(bytes.subspan(half)) ? half : bytes.size());
}

bool inflateExactly(ByteSpan stream, std::span<uint8_t> to) {
  const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> inflater(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!inflater) throw std::bad_alloc();
  return libdeflate_zlib_decompress(inflater.get(), stream.data(), stream.size(), to.data(), to.size(), nullptr) ==
         LIBDEFLATE_SUCCESS;
}

void appendDeflatePiece(ByteSpan bytes, Bytes& to) {
  // zlib's lengths are 32 bits wide, and smaller blocks suit the cache better still.
  constexpr size_t kLongestBlock = size_t{1} << 20;
  for (size_t start = 0; start < bytes.size(); start += kLongestBlock) {
    const ByteSpan block = bytes.subspan(start, std::min(kLongestBlock, bytes.size() - start));
    if (repeatedShare(block) > 0.5)
      append(to, deflateWithMatches(block));
    else
      appendHuffmanBlock(block, to);
  }
}

Bytes closingOfPieces(std::span<const std::pair<uint32_t, size_t>> checksums) {
  uLong checksum = 1;
  for (const auto& [part, length] : checksums) checksum = adler32_combine(checksum, part, static_cast<z_off_t>(length));
  Bytes closing(kEmptyFinalBlock.begin(), kEmptyFinalBlock.end());
  appendBigEndian(closing, checksum);
  return closing;
}

}  // namespace tristim
