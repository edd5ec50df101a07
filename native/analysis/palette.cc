#include "analysis/palette.h"

#include <algorithm>

#include "analysis/oklab.h"
#include "analysis/weighted_colors.h"
#include "core/parallel.h"
#include "core/task.h"
#include "kernels/analysis/color_cells.h"
#include "kernels/analysis/nearest.h"

namespace tristim {
namespace {

using Colors = std::vector<WeightedColor>;

// With this many cells per cluster, those that straddle two clusters hardly matter.
constexpr size_t kCellsPerCluster = 32;
constexpr size_t kLeastCells = 512;
constexpr size_t kPaletteRounds = 32;
// With at least this many cells per colour, the main rounds run on coarser bins, and only a few more on the cells.
constexpr size_t kCellsToRehearse = 512;
constexpr size_t kPolishingRounds = 5;
// With few colours, any one start can end in a poor minimum, so more starts are tried while they are cheap. Work is
// counted in distance computations, and the bookkeeping for a point costs several.
constexpr size_t kWorkPerPoint = 16;
constexpr size_t kWorkPerRound = 1000000;
constexpr size_t kMostTries = 32;
constexpr size_t kMostAttempts = 4;
// Up to this many pixels, a second pass to make the shares exact takes only milliseconds.
constexpr size_t kMostRecounted = size_t{1} << 20;
// This is a fraction of white.
constexpr double kPaletteEpsilon = 0.25 / 255;

// Recomputes each colour's weight from the pixels nearest to it, instead of from cells.
void recount(const Selection& selection, Weighing weighing, Colors& palette) {
  const ImageView& image = selection.image();
  std::vector<Center> centers;
  for (const auto& [color, weight] : palette)
    centers.push_back({static_cast<float>(color[0]), static_cast<float>(color[1]), static_cast<float>(color[2])});
  std::vector<std::vector<uint64_t>> counts(workerCount(), std::vector<uint64_t>(centers.size() + Tile::kPadding));
  parallelFor(image.pixels(), kPixelGrain, [&](const Chunk& chunk) {
    forEachValueTile(selection, chunk.begin, chunk.end, [&](Tile& tile) {
      int32_t nearest[Tile::kCapacity];
      alignas(64) float distances[Tile::kCapacity];
      findNearest({tile.plane[0], tile.plane[1], tile.plane[2]}, tile.paddedCount(), centers, nearest, distances);
      uint64_t* own = counts[chunk.worker].data();
      for (size_t i = 0; i < tile.count; ++i) {
        const uint64_t weight = weighing == Weighing::kByAlpha ? weightOfAlpha(tile.plane[3][i]) : 1;
        own[nearest[i]] += std::isfinite(distances[i]) ? weight : 0;
      }
    });
  });
  for (size_t k = 0; k < palette.size(); ++k) {
    palette[k].weight = 0;
    for (const auto& some : counts) palette[k].weight += static_cast<double>(some[k]);
  }
  std::erase_if(palette, [](const WeightedColor& entry) { return entry.weight == 0; });
  sortByFallingWeight(palette);
}

// Returns the image's own colours if there are at most `count`, and otherwise calls cluster(colours).
template <class Cluster>
Colors reduce(const Selection& selection, size_t count, Weighing weighing, Cluster cluster) {
  Colors colors = [&] {
    const ProgressStage stage(0, 0.6);
    return weightedColors(selection, std::max(kLeastCells, kCellsPerCluster * count), weighing);
  }();
  if (colors.size() <= count) {
    sortByFallingWeight(colors);
    return colors;
  }
  for (auto& [color, weight] : colors)
    color = each(color, [](double v) { return std::clamp<double>(v, -kLargestCellValue, kLargestCellValue); });
  const ProgressStage stage(0.6, 1);
  return cluster(colors);
}

}  // namespace

Colors clusterColors(const Selection& selection, const KmeansOptions& options) {
  return reduce(selection, options.clusters, Weighing::kEqual,
                [&](const Colors& colors) { return kmeans(colors, options); });
}

Colors extractPalette(const Selection& selection, size_t count, bool inOklab) {
  const Depth depth = selection.image().depth;
  const double white = whiteOf(depth);
  const auto storable = [&](const Color& color) {
    return each(color, [&](double v) -> double {
      return depth == Depth::kFloat32 ? static_cast<float>(v) : std::round(std::min(std::max(0.0, v), white));
    });
  };
  const auto enter = [&](const Color& color) { return inOklab ? toOklab(color, white) : color; };
  const auto leave = [&](const Color& point) { return storable(inOklab ? fromOklab(point, white) : point); };
  const auto cluster = [&](Colors& colors, KmeansOptions options) {
    if (options.start.empty()) {
      const size_t tries = std::clamp<size_t>(kWorkPerRound / (colors.size() * (count + kWorkPerPoint)), 1, kMostTries);
      options.attempts = std::min(tries, kMostAttempts);
      options.swaps = tries - options.attempts;
    }
    if (inOklab) {
      const ProgressStage silent(0, 0);
      parallelFor(colors.size(), 2048, [&](const Chunk& chunk) {
        for (size_t i = chunk.begin; i < chunk.end; ++i) colors[i].color = enter(colors[i].color);
      });
    }
    return kmeans(colors, options);
  };

  const Weighing weighing = alphaWeighingOf(selection);
  return reduce(selection, count, weighing, [&](Colors& colors) {
    KmeansOptions options{count, kPaletteRounds, kPaletteEpsilon * (inOklab ? 0.5 : white), 1, 0, {}, {}};
    // The early rounds converge just as well on far fewer points.
    if (colors.size() >= kCellsToRehearse * count) {
      Colors bins = mergeIntoBins(colors, depth);
      if (bins.size() >= kCellsPerCluster * count) {
        options.start = cluster(bins, options);
        options.maxIterations = kPolishingRounds;
      }
    }
    options.snap = [&](const Color& point) { return enter(leave(point)); };
    Colors palette = cluster(colors, options);
    for (auto& [color, weight] : palette) color = leave(color);
    if (!inOklab && selection.image().pixels() <= kMostRecounted) recount(selection, weighing, palette);
    return palette;
  });
}

}  // namespace tristim
