#include "analysis/quantize.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/parallel.h"
#include "core/task.h"
#include "kernels/pixels/tile_io.h"

namespace tristim {
namespace {

// Scales the palette so that white is 1, with the same multiplication as loadTile.
std::vector<Center> normalized(std::span<const Center> palette, Depth depth) {
  std::vector<Center> colors(palette.begin(), palette.end());
  for (Center& color : colors) {
    for (float& value : color) value *= 1.F / whiteOf(depth);
  }
  return colors;
}

// A pixel takes error from its left and from the three above, so all pixels on a line x + 2y = t are independent.
// Each such line through a band of rows is one batch for the kernel.
class Diffuser {
 public:
  static constexpr size_t kRows = 32;
  using Pixel = std::array<float, 4>;

  Diffuser(size_t width, std::vector<Center> palette) : width_(width), palette_(std::move(palette)), above_(width) {}

  void diffuse(Pixel* band, size_t rows) {
    // The indices are the line number modulo 4, the channel and the row. Row 0 is the last row of the band above.
    float errors[4][3][kRows + 1] = {};
    for (size_t c = 0; c < 3; ++c) errors[2][c][0] = above_[0][c];
    for (size_t line = 0; line < width_ + 2 * (rows - 1); ++line) {
      if (line % 1024 == 0) throwIfCancelled();
      auto &now = errors[line % 4], &last = errors[(line + 3) % 4], &second = errors[(line + 2) % 4],
           &third = errors[(line + 1) % 4];
      float wanted[3][kRows];
      for (size_t c = 0; c < 3; ++c) {
        last[c][0] = line + 1 < width_ ? above_[line + 1][c] : 0;
        for (size_t y = 0; y < kRows; ++y)
          wanted[c][y] = (7 * last[c][y + 1] + 3 * last[c][y] + 5 * second[c][y] + third[c][y]) / 16;
        std::fill_n(now[c], kRows + 1, 0.F);
      }

      const size_t firstRow = line < width_ ? 0 : (line - width_) / 2 + 1;
      const size_t endRow = std::min(rows, line / 2 + 1);
      const auto pixelAt = [&](size_t y) -> Pixel& { return band[y * width_ + line - 2 * y]; };
      for (size_t y = firstRow; y < endRow; ++y) {
        for (size_t c = 0; c < 3; ++c) {
          // Without a bound, the error of a colour that the palette cannot reach would grow and smear far beyond it.
          const float value = pixelAt(y)[c];
          wanted[c][y] = std::min(std::max(value + wanted[c][y], std::min(value, 0.F) - kOvershoot),
                                  std::max(value, 1.F) + kOvershoot);
        }
      }
      int32_t nearest[kRows];
      float distances[kRows];
      findNearest({wanted[0], wanted[1], wanted[2]}, kRows, palette_, nearest, distances);
      for (size_t y = firstRow; y < endRow; ++y) {
        Pixel& pixel = pixelAt(y);
        if (!(pixel[3] > 0)) continue;
        for (size_t c = 0; c < 3; ++c) {
          pixel[c] = palette_[static_cast<size_t>(nearest[y])][c];
          if (std::isfinite(distances[y])) now[c][y + 1] = wanted[c][y] - pixel[c];
        }
      }
      if (endRow == rows && firstRow < rows) above_[line - 2 * (rows - 1)] = {now[0][rows], now[1][rows], now[2][rows]};
    }
  }

 private:
  // A black and white palette needs this much overshoot to preserve the mean of every grey.
  static constexpr float kOvershoot = 0.5F;

  size_t width_;
  std::vector<Center> palette_;
  std::vector<Center> above_;
};

}  // namespace

void quantize(const ImageView& image, std::span<const Center> palette, const MutableImageView& out) {
  const std::vector<Center> colors = normalized(palette, image.depth);
  parallelFor(image.pixels(), palette.size() > 64 ? kPixelGrain / 8 : kPixelGrain, [&](const Chunk& chunk) {
    Tile codes;
    forEachTile(image, chunk.begin, chunk.end, [&](Tile& tile, size_t first) {
      codes = tile;
      if (image.depth != Depth::kFloat32) restoreCodes(codes, whiteOf(image.depth));
      int32_t nearest[Tile::kCapacity];
      findNearest({codes.plane[0], codes.plane[1], codes.plane[2]}, codes.paddedCount(), palette, nearest,
                  codes.plane[3]);
      for (size_t i = 0; i < tile.count; ++i) {
        if (!(tile.plane[3][i] > 0)) continue;
        for (size_t c = 0; c < 3; ++c) tile.plane[c][i] = colors[static_cast<size_t>(nearest[i])][c];
      }
      storeTile(tile, out, first);
    });
  });
}

void quantizeWithDither(const ImageView& image, std::span<const Center> palette, const MutableImageView& out) {
  Diffuser diffuser(image.width, normalized(palette, image.depth));
  std::vector<Diffuser::Pixel> band(image.width * std::min(image.height, Diffuser::kRows));
  for (size_t top = 0; top < image.height; top += Diffuser::kRows) {
    reportProgress(static_cast<double>(top) / static_cast<double>(image.height));
    const ProgressStage silent(0, 0);
    const size_t rows = std::min(Diffuser::kRows, image.height - top);
    parallelFor(rows * image.width, kPixelGrain, [&](const Chunk& chunk) {
      forEachTile(image.rows(top, rows), chunk.begin, chunk.end, [&](const Tile& tile, size_t first) {
        for (size_t i = 0; i < tile.count; ++i)
          band[first + i] = {tile.plane[0][i], tile.plane[1][i], tile.plane[2][i], tile.plane[3][i]};
      });
    });
    diffuser.diffuse(band.data(), rows);
    parallelFor(rows * image.width, kPixelGrain, [&](const Chunk& chunk) {
      Tile tile{};
      for (size_t first = chunk.begin; first < chunk.end; first += tile.count) {
        tile.count = std::min(Tile::kCapacity, chunk.end - first);
        for (size_t i = 0; i < tile.count; ++i) {
          for (size_t c = 0; c < 4; ++c) tile.plane[c][i] = band[first + i][c];
        }
        storeTile(tile, out.rows(top, rows), first);
      }
    });
  }
}

}  // namespace tristim
