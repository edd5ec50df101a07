#include "analysis/letterbox.h"

#include <algorithm>
#include <vector>

#include "core/parallel.h"
#include "core/task.h"
#include "kernels/pixel_measures.h"
#include "kernels/select.h"
#include "kernels/tile_io.h"

namespace tristim {
namespace {

// Bands keep column sums of their own, so they are few.
constexpr size_t kMostBands = 16;

// Sums of R + G + B with white at 1, and how many pixels went into each.
struct Lines {
  explicit Lines(size_t count) : sums(count + Tile::kPadding), counts(count) {}
  std::vector<double> sums;
  std::vector<uint32_t> counts;
};

// Each margin is looked for in its own half, so a picture that is dark on one side keeps that side.
std::optional<Extent> litExtent(const Lines& lines, double threshold) {
  size_t begin = 0, end = lines.counts.size();
  while (begin < end && lines.counts[begin] == 0) ++begin;
  while (begin < end && lines.counts[end - 1] == 0) --end;
  if (begin == end) return std::nullopt;

  const auto isLit = [&](size_t line) { return lines.sums[line] > 3 * threshold * lines.counts[line]; };
  const size_t middle = begin + (end - begin) / 2;
  size_t first = begin, last = end;
  while (first < middle && !isLit(first)) ++first;
  while (last > middle && !isLit(last - 1)) --last;
  return Extent{first == middle ? begin : first, last == middle ? end : last};
}

}  // namespace

std::optional<Letterbox> findLetterbox(const Selection& selection, double threshold) {
  const ImageView& image = selection.image();
  const size_t grain = std::max(chunkCount(image.height, kMostBands), chunkCount(kPixelGrain, image.width));
  Lines rows(image.height);
  std::vector<Lines> bands(chunkCount(image.height, grain), Lines(image.width));
  parallelFor(image.height, grain, [&](const Chunk& chunk) {
    Lines& columns = bands[chunk.index];
    uint8_t flags[Tile::kCapacity] = {};
    for (size_t y = chunk.begin; y < chunk.end; ++y) {
      throwIfCancelled();
      forEachTile(image.rows(y, 1), 0, image.width, [&](const Tile& tile, size_t x) {
        selection.flag(y * image.width + x, tile.count, flags);
        rows.sums[y] += addToColumns(tile, flags, &columns.sums[x]);
        rows.counts[y] += static_cast<uint32_t>(countFlags(flags, tile.count));
        std::transform(flags, flags + tile.count, &columns.counts[x], &columns.counts[x], std::plus());
      });
    }
  });
  for (size_t band = 1; band < bands.size(); ++band) {
    for (size_t x = 0; x < image.width; ++x) {
      bands[0].sums[x] += bands[band].sums[x];
      bands[0].counts[x] += bands[band].counts[x];
    }
  }
  // A margin exactly at the threshold must stay dark, though its values have passed through floats.
  const double level = threshold / whiteOf(image.depth) * (1 + 5e-7);
  const auto across = litExtent(bands[0], level), down = litExtent(rows, level);
  if (!across || !down) return std::nullopt;
  return Letterbox{*across, *down};
}

}  // namespace tristim
