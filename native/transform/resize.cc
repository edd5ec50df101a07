#include "transform/resize.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/parallel.h"
#include "core/task.h"
#include "kernels/io/file_color.h"
#include "kernels/pixels/tile_io.h"
#include "kernels/transform/resample.h"

namespace tristim {
namespace {

constexpr size_t kLongestSide = size_t{1} << 20;

// Mitchell and Netravali, "Reconstruction Filters in Computer Graphics", 1988, with B = C = 1/3.
double mitchell(double x) {
  if (x < 1) return ((7 * x - 12) * x * x + 16.0 / 3) / 6;
  return x < 2 ? (((-7.0 / 3 * x + 12) * x - 20) * x + 32.0 / 3) / 6 : 0;
}

double quadraticSpline(double x) {
  if (x < 0.5) return 0.75 - x * x;
  return x < 1.5 ? (1.5 - x) * (1.5 - x) / 2 : 0;
}

Taps tapsFor(size_t inputs, size_t outputs, bool isSharp) {
  Taps taps{1, std::vector<uint32_t>(outputs), std::vector<float>(outputs, 1)};
  std::iota(taps.first.begin(), taps.first.end(), 0);
  if (inputs == outputs) return taps;

  const double step = static_cast<double>(inputs) / static_cast<double>(outputs);
  const double stretch = std::max(step, 1.0);
  const double radius = (isSharp ? 2 : 1.5) * stretch;
  taps.count = std::min(inputs, static_cast<size_t>(std::ceil(2 * radius)));
  taps.weights.resize(outputs * taps.count);
  std::vector<double> weights(taps.count);
  for (size_t i = 0; i < outputs; ++i) {
    const double center = (static_cast<double>(i) + 0.5) * step - 0.5;
    const double first = std::clamp(std::floor(center - radius) + 1, 0.0, static_cast<double>(inputs - taps.count));
    taps.first[i] = static_cast<uint32_t>(first);
    for (size_t k = 0; k < taps.count; ++k)
      weights[k] = (isSharp ? mitchell : quadraticSpline)(std::abs(first + static_cast<double>(k) - center) / stretch);
    // Near an edge part of the filter lies outside the image, so the remaining weights are normalised.
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (size_t k = 0; k < taps.count; ++k) taps.weights[i * taps.count + k] = static_cast<float>(weights[k] / sum);
  }
  return taps;
}

size_t padded(size_t count) { return chunkCount(count, Tile::kPadding) * Tile::kPadding; }

class Resizer {
 public:
  Resizer(const ImageView& source, const MutableImageView& target, const ResizeSettings& settings)
      : source_(source),
        target_(target),
        settings_(settings),
        across_(tapsFor(source.width, target.width, settings.isSharp)),
        down_(tapsFor(source.height, target.height, settings.isSharp)),
        planes_(source.hasAlpha() ? 4 : 3),
        // A stride of an odd number of cache lines keeps a band's rows from competing for the same cache sets.
        stride_(padded(source.width) | Tile::kPadding) {}

  struct Scratch {
    std::vector<float> rows, turned, columns;
  };

  void makeBand(size_t top, size_t bottom, Scratch& scratch) const {
    const size_t planeColumns = padded(target_.width) * kBandRows;
    scratch.rows.assign(planes_ * kBandRows * stride_, 0);
    scratch.turned.resize(source_.width * kBandRows);
    scratch.columns.resize(planes_ * planeColumns + kBandRows);
    for (size_t y = down_.first[top]; y < down_.first[bottom - 1] + down_.count; ++y)
      addRow(y, top, bottom, scratch.rows.data());
    for (size_t c = 0; c < planes_; ++c) {
      filterSideways(&scratch.rows[c * kBandRows * stride_], source_.width, stride_, across_, scratch.turned.data(),
                     &scratch.columns[c * planeColumns]);
    }
    Tile tile{};
    for (size_t x = 0; x < target_.width; x += Tile::kCapacity) {
      tile.count = std::min(Tile::kCapacity, target_.width - x);
      for (size_t y = top; y < bottom; ++y) {
        for (size_t c = 0; c < planes_; ++c)
          takeRow(&scratch.columns[c * planeColumns + x * kBandRows + (y - top)], tile.paddedCount(), tile.plane[c]);
        fromLight(tile);
        storeTile(tile, target_, y * target_.width + x);
      }
    }
  }

 private:
  // Adds a source row to each row of the band that it contributes to.
  void addRow(size_t y, size_t top, size_t bottom, float* rows) const {
    throwIfCancelled();
    forEachTile(source_.rows(y, 1), 0, source_.width, [&](Tile& tile, size_t x) {
      toLight(tile);
      for (size_t row = top; row < bottom && down_.first[row] <= y; ++row) {
        if (y >= down_.first[row] + down_.count) continue;
        for (size_t c = 0; c < planes_; ++c)
          addWeighted(tile.plane[c], down_.weightOf(row, y), tile.paddedCount(),
                      rows + (c * kBandRows + row - top) * stride_ + x);
      }
    });
  }

  void toLight(Tile& tile) const {
    if (settings_.decode != nullptr) settings_.decode->run(tile);
    if (source_.depth == Depth::kFloat32) makeFinite(tile);
    if (!source_.hasAlpha()) return;
    if (settings_.alpha == AlphaWeighting::kStraight) flattenTile(tile);
    if (settings_.alpha == AlphaWeighting::kKeepingGlow) premultiplyTile(tile);
  }

  void fromLight(Tile& tile) const {
    if (source_.hasAlpha() && settings_.alpha != AlphaWeighting::kNone) unpremultiplyTile(tile);
    if (settings_.encode != nullptr) settings_.encode->run(tile);
  }

  ImageView source_;
  MutableImageView target_;
  ResizeSettings settings_;
  Taps across_;
  Taps down_;
  size_t planes_;
  size_t stride_;
};

}  // namespace

void resize(const ImageView& source, const MutableImageView& target, const ResizeSettings& settings) {
  require(source.channels == target.channels, "resizing keeps the channels");
  require(std::max({source.width, source.height, target.width, target.height}) <= kLongestSide, "a side is too long");
  require(source.pixels() > 0 && target.pixels() > 0, "an image must have pixels");
  const Resizer resizer(source, target, settings);
  std::vector<Resizer::Scratch> scratch(workerCount());
  parallelFor(target.height, kBandRows,
              [&](const Chunk& chunk) { resizer.makeBand(chunk.begin, chunk.end, scratch[chunk.worker]); });
}

}  // namespace tristim
