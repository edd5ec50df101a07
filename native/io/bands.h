#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "core/image.h"
#include "core/memory.h"
#include "core/tile.h"
#include "io/source.h"

// Codecs work on bands of whole rows. Each thread handles one band at a time.
namespace tristim {

// Returns the number of rows that take about `bytes`, as a multiple of `step`.
inline size_t rowsPerBand(size_t rowBytes, size_t bytes, size_t step = 1) {
  return std::max<size_t>(bytes / rowBytes / step, 1) * step;
}

// A buffer that is reused from band to band. Growing it loses the contents.
class Scratch {
 public:
  uint8_t* bytes(size_t count);
  MutableImageView image(size_t width, size_t height, size_t channels, Depth depth) {
    return {bytes(width * height * channels * sampleBytes(depth)), width, height, channels, depth};
  }

 private:
  ZeroedArray<uint8_t> memory_;
};

// Converts the band to these channels and this depth, and applies `adjust`. Returns the band itself if nothing changes,
// and otherwise a view of `scratch`.
ImageView convertBand(const ImageView& band, size_t channels, Depth depth, Scratch& scratch,
                      void (*adjust)(Tile&) = nullptr);

// Concatenates the pieces, and frees each as soon as it is copied.
Bytes join(std::vector<Bytes>& pieces);

inline void append(Bytes& to, ByteSpan bytes) { to.insert(to.end(), bytes.begin(), bytes.end()); }

inline void appendBigEndian(Bytes& to, uint32_t number) {
  for (int shift = 24; shift >= 0; shift -= 8) to.push_back(number >> shift & 0xff);
}

}  // namespace tristim
