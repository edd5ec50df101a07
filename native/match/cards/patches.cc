#include "match/cards/patches.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "kernels/tile_io.h"

namespace tristim {
namespace {

// Of a patch and its gaps. It leaves room for blur, and for corners that were placed by eye.
constexpr double kSampledShare = 0.44;
constexpr int kQuickSide = 3;

double interquartileMean(std::vector<float>& values) {
  std::ranges::sort(values);
  const auto cut = static_cast<ptrdiff_t>(values.size() / 4);
  return std::accumulate(values.begin() + cut, values.end() - cut, 0.0) / static_cast<double>(values.size() - 2 * cut);
}

template <class IndexOf>
double correlation(const Patches& seen, IndexOf indexOf, const Patches& expected, size_t channel) {
  double a = 0, b = 0, aa = 0, ab = 0, bb = 0;
  for (size_t i = 0; i < kChartPatches; ++i) {
    const double ours = seen[indexOf(i)][channel];
    const double theirs = expected[i][channel];
    a += ours;
    b += theirs;
    aa += ours * ours;
    ab += ours * theirs;
    bb += theirs * theirs;
  }
  constexpr double kCount = kChartPatches;
  const double spread = (aa - a * a / kCount) * (bb - b * b / kCount);
  return spread > 1e-12 ? (ab - a * b / kCount) / std::sqrt(spread) : 0;
}

}  // namespace

std::optional<Patches> measurePatches(const ImageView& image, const Quad& corners, int side) {
  const Homography place(corners);
  const auto width = static_cast<double>(image.width);
  const auto height = static_cast<double>(image.height);
  Patches patches;
  Tile pixel;
  std::vector<float> samples[3];
  for (int patch = 0; patch < kChartColumns * kChartRows; ++patch) {
    const int row = patch / kChartColumns;
    const int column = patch % kChartColumns;
    for (auto& channel : samples) channel.clear();
    for (int i = 0; i < side * side; ++i) {
      const int down = i / side;
      const int across = i % side;
      const Point offset = Point{across + 0.5, down + 0.5} * (1.0 / side) - Point{0.5, 0.5};
      const auto [x, y] = place(Point{column + 0.5, row + 0.5} + offset * kSampledShare);
      if (!(x >= 0 && x < width && y >= 0 && y < height)) continue;
      loadTile(image, static_cast<size_t>(y) * image.width + static_cast<size_t>(x), 1, pixel);
      if (!(pixel.plane[3][0] > 0) || !std::isfinite(pixel.plane[0][0] + pixel.plane[1][0] + pixel.plane[2][0]))
        continue;
      for (size_t c = 0; c < 3; ++c) samples[c].push_back(pixel.plane[c][0]);
    }
    if (4 * static_cast<int>(samples[0].size()) < side * side) return {};
    for (size_t c = 0; c < 3; ++c) patches[patch][c] = interquartileMean(samples[c]);
  }
  return patches;
}

Orientation orientChart(const ImageView& image, const Quad& corners, const Patches& expected) {
  Orientation best{corners};
  const auto seen = measurePatches(image, corners, kQuickSide);
  if (!seen) return best;
  for (const bool flipColumns : {false, true}) {
    for (const bool flipRows : {false, true}) {
      const auto indexOf = [=](size_t i) {
        const size_t column = i % kChartColumns;
        const size_t row = i / kChartColumns;
        return (flipRows ? kChartRows - 1 - row : row) * kChartColumns +
               (flipColumns ? kChartColumns - 1 - column : column);
      };
      double likeness = 1;
      for (size_t c = 0; c < 3; ++c) likeness = std::min(likeness, correlation(*seen, indexOf, expected, c));
      if (likeness <= best.likeness) continue;
      best.likeness = likeness;
      for (size_t i = 0; i < 4; ++i) best.corners[i] = corners[i ^ (flipColumns ? 1 : 0) ^ (flipRows ? 3 : 0)];
    }
  }
  return best;
}

}  // namespace tristim
