#include "sim/mosaic.h"

#include <algorithm>
#include <array>
#include <vector>

#include "kernels/pixels/tile_io.h"
#include "kernels/sim/light.h"
#include "sim/rows.h"

namespace tristim {
namespace {

constexpr size_t kReach = 2;
constexpr size_t kWindowRows = 2 * kReach + 1;
// Bands must be tall, because each also loads four rows from its neighbours.
constexpr size_t kLeastBandRows = 32;

// Five rows of a mosaic as floats, with their margins. Rows are counted from kReach above the image.
class RowWindow {
 public:
  explicit RowWindow(const ImageView& raw)
      : raw_(raw), stride_(raw.width + 2 * kReach + Tile::kPadding), samples_(kWindowRows * stride_) {}

  float* row(size_t padded) { return samples_.data() + padded % kWindowRows * stride_ + kReach; }

  void load(size_t padded) {
    size_t y = padded < kReach ? padded : padded - kReach;
    if (y >= raw_.height) y -= 2;
    float* samples = row(padded);
    forEachTile(raw_.rows(y, 1), 0, raw_.width,
                [&](const Tile& tile, size_t x) { std::copy_n(tile.plane[0], tile.count, samples + x); });
    std::copy_n(samples, kReach, samples - kReach);
    std::copy_n(samples + raw_.width - kReach, kReach, samples + raw_.width);
  }

 private:
  ImageView raw_;
  size_t stride_;
  std::vector<float> samples_;
};

}  // namespace

void mosaic(const ImageView& image, BayerPattern pattern, const MutableImageView& raw) {
  requireSameSize(image, raw);
  forEachRun(image.width, image.height, [&](size_t x, size_t y, size_t count) {
    Tile tile;
    loadTile(image, y * image.width + x, count, tile);
    mosaicTile(pattern, y, tile);
    storeTile(tile, raw, y * image.width + x);
  });
}

void demosaic(const ImageView& raw, BayerPattern pattern, Demosaic method, bool toSrgb, const MutableImageView& image) {
  requireSameSize(raw, image);
  require(raw.width >= 2 && raw.height >= 2 && image.channels == 3, "a mosaic of 2×2 or more becomes RGB");
  parallelFor(raw.height, std::max(rowGrain(raw.width), kLeastBandRows), [&](const Chunk& band) {
    RowWindow window(raw);
    Tile tile{};
    for (size_t i = 0; i + 1 < kWindowRows; ++i) window.load(band.begin + i);
    for (size_t y = band.begin; y < band.end; ++y) {
      window.load(y + kWindowRows - 1);
      for (size_t x = 0; x < raw.width; x += Tile::kCapacity) {
        std::array<const float*, kWindowRows> rows{};
        for (size_t i = 0; i < kWindowRows; ++i) rows[i] = window.row(y + i) + x;
        tile.count = std::min(Tile::kCapacity, raw.width - x);
        demosaicTile(pattern, method, y, rows, tile);
        if (toSrgb)
          storeAsSrgb(tile, image, y * raw.width + x);
        else
          storeTile(tile, image, y * raw.width + x);
      }
    }
  });
}

}  // namespace tristim
