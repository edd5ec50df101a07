#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "core/image.h"
#include "core/tile.h"

namespace tristim {

// A raw video frame in someone else's memory: planes of bytes, or of 16-bit words above 8 bits.
struct Planes {
  enum class Model : uint8_t { kYcbcr, kGbr, kGray };
  // Samples that must be readable after the last plane.
  static constexpr size_t kSlack = 64;

  void* data;
  size_t width, height;
  int bits;
  Model model;
  bool halfWidth, halfHeight, limited;
  float redWeight, blueWeight;
  // Where chroma lies between its two luma samples, from 0 to 1.
  float sitingX, sitingY;

  size_t chromaWidth() const { return halfWidth ? (width + 1) / 2 : width; }
  size_t chromaHeight() const { return halfHeight ? (height + 1) / 2 : height; }
  size_t start(size_t plane) const {
    return plane == 0 ? 0 : width * height + (plane - 1) * chromaWidth() * chromaHeight();
  }
  size_t samples() const { return start(model == Model::kGray ? 1 : 3); }

  // The quantisation of ITU-T H.273, in codes.
  float step() const { return static_cast<float>(1 << (bits - 8)); }
  float largest() const { return static_cast<float>((1 << bits) - 1); }
  float black() const { return limited ? 16 * step() : 0; }
  float lumaSpan() const { return limited ? 219 * step() : largest(); }
  float chromaSpan() const { return limited ? 224 * step() : largest(); }
  float neutral() const { return 128 * step(); }
};

// Reads `count` pixels of row y from column x as R′G′B′ clipped to 0–1. Chroma is interpolated linearly.
void loadPlanes(const Planes& planes, size_t x, size_t y, size_t count, Tile& tile);

// Adds up the tile's 8-bit codes: R, G and B, or with `gray` only OpenCV's grey of them.
void addCodes(const Tile& tile, bool gray, std::array<uint64_t, 3>& sums);

using Background = std::optional<std::array<float, 3>>;

// Writes the chroma rows [first, end) of a Y′CbCr frame and their luma, with chroma sited left. A smaller image has
// its last column and row repeated.
void storePlanes(const ImageView& image, const Background& background, const Planes& planes, size_t first, size_t end);

}  // namespace tristim
