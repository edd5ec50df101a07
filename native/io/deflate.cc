#include "io/deflate.h"

#include <libdeflate.h>
#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <cstring>
#include <new>
#include <utility>

#include "core/library.h"
#include "io/bands.h"
#include "io/huffman_block.h"

namespace tristim {
namespace {

const Library libdeflate{"libdeflate", [] { return std::string(LIBDEFLATE_VERSION_STRING); }};
const Library zlib{"zlib", [] { return std::string(zlibVersion()); }};

// Whether searching for matches would pay. In drawings and masks it does. In a filtered photograph matches are few and
// short, and the search takes nine tenths of the time.
bool repeatsItself(ByteSpan bytes) {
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
  return repeats * kWindow > bytes.size() / 2;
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

Deflater::Deflater(int level) : compressor_(libdeflate_alloc_compressor(level), libdeflate_free_compressor) {
  if (!compressor_) throw std::bad_alloc();
}

Bytes Deflater::compress(ByteSpan bytes) {
  buffer_.resize(libdeflate_zlib_compress_bound(compressor_.get(), bytes.size()));
  const size_t size =
      libdeflate_zlib_compress(compressor_.get(), bytes.data(), bytes.size(), buffer_.data(), buffer_.size());
  return {buffer_.data(), buffer_.data() + size};
}

bool inflateExactly(ByteSpan stream, std::span<uint8_t> to) {
  const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> inflater(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!inflater) throw std::bad_alloc();
  return libdeflate_zlib_decompress(inflater.get(), stream.data(), stream.size(), to.data(), to.size(), nullptr) ==
         LIBDEFLATE_SUCCESS;
}

void appendDeflatePiece(ByteSpan bytes, Bytes& to) {
  // zlib counts in 32 bits, and the cache likes less.
  constexpr size_t kLongestBlock = size_t{1} << 20;
  for (size_t start = 0; start < bytes.size(); start += kLongestBlock) {
    const ByteSpan block = bytes.subspan(start, std::min(kLongestBlock, bytes.size() - start));
    if (repeatsItself(block))
      append(to, deflateWithMatches(block));
    else
      appendHuffmanBlock(block, to);
  }
}

}  // namespace tristim
