#include "sim/colorize.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>
#include <opencv2/imgproc.hpp>

#include "kernels/pixels/tile_io.h"
#include "kernels/sim/false_color.h"
#include "kernels/sim/light.h"
#include "sim/rows.h"
#include "sim/shuffle.h"

namespace tristim {
namespace {

constexpr size_t kHalfKeys = 1 << 16;

int32_t packed(int32_t red, int32_t green, int32_t blue) { return red | green << 8 | blue << 16; }

uint32_t keyOf(float value) {
  const auto bits = std::bit_cast<uint32_t>(value);
  return bits ^ (static_cast<uint32_t>(static_cast<int32_t>(bits) >> 31) | 0x80000000U);
}

void countPlane(std::span<const float> values, float limit, std::span<const uint32_t> prefixes, uint32_t* counts) {
  for (const float value : values) {
    if (!(value < limit && value >= std::numeric_limits<float>::lowest())) continue;
    const uint32_t key = keyOf(value);
    if (prefixes.empty()) ++counts[key / kHalfKeys];
    for (size_t i = 0; i < prefixes.size(); ++i) {
      if (key / kHalfKeys == prefixes[i]) ++counts[i * kHalfKeys + key % kHalfKeys];
    }
  }
}

}  // namespace

std::vector<int32_t> openCvPalette(int colorMap) {
  cv::Mat ramp(1, kColorMapEntries, CV_8UC1);
  std::iota(ramp.begin<uint8_t>(), ramp.end<uint8_t>(), 0);
  cv::Mat colors;
  cv::applyColorMap(ramp, colors, colorMap);
  std::vector<int32_t> palette(kColorMapEntries);
  std::transform(colors.begin<cv::Vec3b>(), colors.end<cv::Vec3b>(), palette.begin(),
                 [](const cv::Vec3b& bgr) { return packed(bgr[2], bgr[1], bgr[0]); });
  return palette;
}

std::vector<int32_t> idPalette(size_t objects, std::optional<uint64_t> seed) {
  const auto code = [](double share) { return static_cast<int32_t>(std::lround(255 * std::clamp(share, 0., 1.))); };
  std::vector<int32_t> palette(objects + 1);
  for (size_t i = 0; i < objects; ++i) {
    const double sixths = 6 * static_cast<double>(i) / static_cast<double>(objects);
    palette[i + 1] =
        packed(code(std::abs(sixths - 3) - 1), code(2 - std::abs(sixths - 2)), code(2 - std::abs(sixths - 4)));
  }
  if (seed) shuffle(std::span(palette).subspan(1), {*seed, 0, RandomUse::kHues});
  return palette;
}

void colorize(const ImageView& image, const MutableImageView& out, const std::function<void(Tile&)>& paint) {
  requireSameSize(image, out);
  forEachSpan(image.pixels(), [&](size_t first, size_t count) {
    Tile tile;
    loadMeasurements(image, first, count, tile);
    paint(tile);
    storeTile(tile, out, first);
  });
}

void tonemap(const ImageView& image, const MutableImageView& out) {
  requireSameSize(image, out);
  forEachSpan(image.pixels(), [&](size_t first, size_t count) {
    Tile tile;
    loadTile(image, first, count, tile);
    storeAsSrgb(tile, out, first);
  });
}

void countKeys(const ImageView& image, Measure measure, std::span<const uint32_t> prefixes, std::span<double> counts) {
  require(counts.size() == std::max<size_t>(prefixes.size(), 1) * kHalfKeys, "each prefix needs its counts");
  const float limit = measure == Measure::kDepth ? kBackgroundDepth : std::numeric_limits<float>::infinity();
  const size_t planes = measure == Measure::kColor ? image.colorChannels() : 1;
  std::vector<std::vector<uint32_t>> byWorker(workerCount());
  parallelFor(image.pixels(), kPixelGrain, [&](const Chunk& chunk) {
    std::vector<uint32_t>& own = byWorker[chunk.worker];
    own.resize(counts.size());
    Tile tile;
    for (size_t first = chunk.begin; first < chunk.end; first += Tile::kCapacity) {
      loadMeasurements(image, first, std::min(Tile::kCapacity, chunk.end - first), tile);
      if (measure == Measure::kForwardFlow) measureFlow(0, tile);
      if (measure == Measure::kBackwardFlow) measureFlow(2, tile);
      for (size_t c = 0; c < planes; ++c) countPlane({tile.plane[c], tile.count}, limit, prefixes, own.data());
    }
  });
  for (const std::vector<uint32_t>& own : byWorker) {
    for (size_t i = 0; i < own.size(); ++i) counts[i] += own[i];
  }
}

}  // namespace tristim
