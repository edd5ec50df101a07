#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>

#include "core/image.h"
#include "core/tile.h"

namespace tristim {

// `own` is the chroma row nearest to a luma row, `other` is the next nearest, and `share` is the weight of `other`.
struct ChromaRows {
  size_t own, other;
  float share;
};

// The luma rows that a chroma row is made from, and the share of each.
struct LumaRows {
  size_t count;
  std::array<size_t, 2> rows;
  std::array<float, 2> shares;
};

// The amount that one code of Cr or Cb adds to each RGB channel.
struct ChromaGains {
  float red, blue, greenFromRed, greenFromBlue;
};

// A view of a raw planar video frame. Samples are bytes at 8 bits, and 16-bit words at higher depths.
struct Planes {
  enum class Model : uint8_t { kYcbcr, kGbr, kGray };
  // This many extra samples must be readable after the last plane.
  static constexpr size_t kSlack = 64;

  void* data;
  size_t width, height;
  int bits;
  Model model;
  bool halfWidth, halfHeight;
  // This is true for interlaced 4:2:0, where even chroma rows belong to even luma rows, and odd to odd.
  bool fieldChroma;
  bool limited;
  // If true, a last plane holds straight alpha, always in full range.
  bool hasAlpha;
  float redWeight, blueWeight;
  // The position of a chroma sample between its two luma samples, from 0 to 1.
  float sitingX, sitingY;

  size_t chromaWidth() const { return halfWidth ? (width + 1) / 2 : width; }
  size_t chromaHeight() const { return halfHeight ? (height + 1) / 2 : height; }
  size_t start(size_t plane) const {
    return plane == 0 ? 0 : width * height + (plane - 1) * chromaWidth() * chromaHeight();
  }
  size_t alphaStart() const { return start(model == Model::kGray ? 1 : 3); }
  size_t samples() const { return alphaStart() + (hasAlpha ? width * height : 0); }

  // These give the quantisation of ITU-T H.273, in code values.
  float step() const { return static_cast<float>(1 << (bits - 8)); }
  float largest() const { return static_cast<float>((1 << bits) - 1); }
  float black() const { return limited ? 16 * step() : 0; }
  float lumaSpan() const { return limited ? 219 * step() : largest(); }
  float chromaSpan() const { return limited ? 224 * step() : largest(); }
  float neutral() const { return 128 * step(); }

  // Each field is a separate picture, but its chroma keeps its position in the frame. With the usual siting, chroma
  // lies a quarter of the way between the top field's rows, and three quarters between the bottom field's (ITU-T H.262,
  // 6.1.1.8).
  size_t fields() const { return fieldChroma ? 2 : 1; }
  float sitingIn(size_t field) const { return fieldChroma ? (sitingY + static_cast<float>(field)) / 2 : sitingY; }

  ChromaRows chromaRows(size_t y) const {
    if (!halfHeight) return {y, y, 0};
    const size_t field = fieldChroma ? y % 2 : 0;
    const size_t line = fieldChroma ? y / 2 : y;
    const size_t own = line / 2 * fields() + field;
    // At some heights, such as 486 rows, the bottom field is one row of chroma short.
    if (own >= chromaHeight()) return {own - fields(), own - fields(), 0};
    if (line % 2 == 0) return {own, own < fields() ? own : own - fields(), sitingIn(field) / 2};
    return {own, own + fields() < chromaHeight() ? own + fields() : own, (1 - sitingIn(field)) / 2};
  }

  LumaRows lumaRows(size_t chromaRow) const {
    if (!halfHeight) return {1, {chromaRow}, {1}};
    const size_t field = chromaRow % fields();
    const size_t first = 2 * chromaRow - field;
    return {2, {first, first + fields()}, {1 - sitingIn(field), sitingIn(field)}};
  }

  ChromaGains chromaGains(float white) const {
    const float greenWeight = 1 - redWeight - blueWeight;
    const float red = 2 * white * (1 - redWeight) / chromaSpan();
    const float blue = 2 * white * (1 - blueWeight) / chromaSpan();
    return {red, blue, -red * redWeight / greenWeight, -blue * blueWeight / greenWeight};
  }
};

// Reads `count` pixels of row y from column x as R′G′B′ and alpha. Chroma is interpolated linearly. Nothing is clipped,
// so super-whites lie above 1 and sub-blacks below 0.
void loadPlanes(const Planes& planes, size_t x, size_t y, size_t count, Tile& tile);

// Adds the tile's 8-bit R, G and B codes to `sums`. With `gray`, it adds only their grey, as OpenCV computes it.
void addCodes(const Tile& tile, bool gray, std::array<uint64_t, 3>& sums);

using Background = std::optional<std::array<float, 3>>;

// Pixels that are made on demand. `load` has the arguments of loadPlanes.
struct PixelSource {
  size_t width, height;
  std::function<void(size_t x, size_t y, size_t count, Tile& tile)> load;
};

// Writes the chroma rows [first, end) of a Y′CbCr frame with their luma and alpha. Colours are clipped to 0–1, and
// chroma is sited left. A smaller source has its last column and row repeated.
void storePlanes(const PixelSource& source, const Background& background, const Planes& planes, size_t first,
                 size_t end);

}  // namespace tristim
