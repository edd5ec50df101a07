#include "io/orientation.h"

#include <algorithm>
#include <cstring>

namespace tristim {
namespace {

// Locates the upright picture in the stored one: its first pixel, and the byte steps to move right and down.
struct Walk {
  const uint8_t* origin;
  ptrdiff_t right;
  ptrdiff_t down;
};

Walk walkOf(const ImageView& stored, int orientation) {
  const bool fromRight = orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8;
  const bool fromBottom = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  const auto pixel = static_cast<ptrdiff_t>(stored.pixelBytes());
  const auto row = static_cast<ptrdiff_t>(stored.rowBytes());
  Walk walk{stored.data + (fromRight ? row - pixel : 0) + (fromBottom ? stored.bytes() - row : 0),
            fromRight ? -pixel : pixel, fromBottom ? -row : row};
  if (orientation >= 5) std::swap(walk.right, walk.down);
  return walk;
}

template <size_t kPixelBytes>
void copyPixels(const Walk walk, const MutableImageView band) {
  // Copying in narrow columns keeps the stored rows that a rotation crosses in the cache.
  constexpr size_t kColumns = 64;
  for (size_t left = 0; left < band.width; left += kColumns) {
    const auto count = static_cast<ptrdiff_t>(std::min(kColumns, band.width - left));
    for (size_t y = 0; y < band.height; ++y) {
      const uint8_t* from =
          walk.origin + static_cast<ptrdiff_t>(y) * walk.down + static_cast<ptrdiff_t>(left) * walk.right;
      uint8_t* to = band.data + (y * band.width + left) * kPixelBytes;
      for (ptrdiff_t x = 0; x < count; ++x) std::memcpy(to + x * kPixelBytes, from + x * walk.right, kPixelBytes);
    }
  }
}

}  // namespace

void copyUpright(const ImageView& stored, int orientation, size_t firstRow, const MutableImageView& band) {
  Walk walk = walkOf(stored, orientation);
  walk.origin += static_cast<ptrdiff_t>(firstRow) * walk.down;
  switch (stored.pixelBytes()) {
    case 1: return copyPixels<1>(walk, band);
    case 2: return copyPixels<2>(walk, band);
    case 3: return copyPixels<3>(walk, band);
    case 4: return copyPixels<4>(walk, band);
    case 6: return copyPixels<6>(walk, band);
    case 8: return copyPixels<8>(walk, band);
    case 12: return copyPixels<12>(walk, band);
    default: return copyPixels<16>(walk, band);
  }
}

}  // namespace tristim
