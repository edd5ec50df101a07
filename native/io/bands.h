#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "core/image.h"
#include "core/memory.h"
#include "core/tile.h"
#include "io/source.h"

// Codecs work on bands of whole rows, one band to a thread at a time.
namespace tristim {

// How many rows make about `bytes`, as a multiple of `step`.
inline size_t rowsPerBand(size_t rowBytes, size_t bytes, size_t step = 1) {
  return std::max<size_t>(bytes / rowBytes / step, 1) * step;
}

// Memory that is used again from band to band. Growing it loses the contents.
class Scratch {
 public:
  uint8_t* bytes(size_t count);
  MutableImageView image(size_t width, size_t height, size_t channels, Depth depth) {
    return {bytes(width * height * channels * sampleBytes(depth)), width, height, channels, depth};
  }

 private:
  ZeroedArray<uint8_t> memory_;
};

// The band with these channels and this depth, and `adjust` applied: itself if nothing changes, else in `scratch`.
ImageView convertBand(const ImageView& band, size_t channels, Depth depth, Scratch& scratch,
                      void (*adjust)(Tile&) = nullptr);

// Frees each piece as soon as it is copied.
Bytes join(std::vector<Bytes>& pieces);

inline void append(Bytes& to, ByteSpan bytes) { to.insert(to.end(), bytes.begin(), bytes.end()); }

inline void appendBigEndian(Bytes& to, uint32_t number) {
  for (int shift = 24; shift >= 0; shift -= 8) to.push_back(number >> shift & 0xff);
}

}  // namespace tristim
