#include "analysis/letterbox.h"

#include <algorithm>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "core/parallel.h"
#include "core/task.h"
#include "kernels/analysis/pixel_measures.h"
#include "kernels/pixels/select.h"
#include "kernels/pixels/tile_io.h"

namespace tristim {
namespace {

// The sum of R + G + B over a row or column, with white at 1, and the number of pixels summed.
struct Line {
  double sum = 0;
  size_t count = 0;
};

// Lines are measured a block at a time as they are asked for, so the picture between the bars is never read.
class Lines {
 public:
  // Fills in the lines from `first` on.
  using Measure = std::function<void(size_t first, std::span<Line> lines)>;

  Lines(size_t count, size_t block, Measure measure)
      : lines_(count), measured_(chunkCount(count, block)), block_(block), measure_(std::move(measure)) {}

  size_t size() const { return lines_.size(); }

  const Line& operator[](size_t index) {
    if (!measured_[index / block_]) {
      const size_t first = index / block_ * block_;
      measure_(first, std::span(lines_).subspan(first, std::min(block_, size() - first)));
      measured_[index / block_] = true;
    }
    return lines_[index];
  }

 private:
  std::vector<Line> lines_;
  std::vector<bool> measured_;
  size_t block_;
  Measure measure_;
};

// Adds at most one tile of pixels to `columns`, and returns their total. `flags` marks the pixels that counted.
double addRun(const Selection& selection, size_t first, size_t count, uint8_t* flags, double* columns) {
  Tile tile;
  loadTile(selection.image(), first, count, tile);
  selection.flag(first, count, flags);
  return addToColumns(tile, flags, columns);
}

void measureRows(const Selection& selection, size_t top, std::span<Line> rows) {
  const size_t width = selection.image().width;
  parallelFor(rows.size(), chunkCount(kPixelGrain, width), [&](const Chunk& chunk) {
    uint8_t flags[Tile::kCapacity] = {};
    double unused[Tile::kCapacity] = {};
    for (size_t y = chunk.begin; y < chunk.end; ++y) {
      for (size_t x = 0; x < width; x += Tile::kCapacity) {
        const size_t count = std::min(Tile::kCapacity, width - x);
        rows[y].sum += addRun(selection, (top + y) * width + x, count, flags, unused);
        rows[y].count += countFlags(flags, count);
      }
    }
  });
}

constexpr size_t kColumnsAtOnce = 64;

void measureColumns(const Selection& selection, size_t left, std::span<Line> columns) {
  struct Band {
    double sums[kColumnsAtOnce] = {};
    uint32_t counts[kColumnsAtOnce] = {};
  };
  constexpr size_t kBandRows = kPixelGrain / kColumnsAtOnce;
  const ImageView& image = selection.image();
  std::vector<Band> bands(chunkCount(image.height, kBandRows));
  parallelFor(image.height, kBandRows, [&](const Chunk& chunk) {
    Band& band = bands[chunk.index];
    uint8_t flags[kColumnsAtOnce] = {};
    for (size_t y = chunk.begin; y < chunk.end; ++y) {
      addRun(selection, y * image.width + left, columns.size(), flags, band.sums);
      std::transform(flags, flags + columns.size(), band.counts, band.counts, std::plus());
    }
  });
  for (const Band& band : bands) {
    for (size_t x = 0; x < columns.size(); ++x) {
      columns[x].sum += band.sums[x];
      columns[x].count += band.counts[x];
    }
  }
}

// Each margin is searched for only in its own half, so a picture whose whole half is dark keeps that half.
std::optional<LineRange> litRange(Lines lines, double threshold) {
  size_t begin = 0, end = lines.size();
  while (begin < end && lines[begin].count == 0) ++begin;
  while (begin < end && lines[end - 1].count == 0) --end;
  if (begin == end) return std::nullopt;

  const auto isLit = [&](const Line& line) { return line.sum > 3 * threshold * static_cast<double>(line.count); };
  const size_t middle = begin + (end - begin) / 2;
  size_t first = begin, last = end;
  while (first < middle && !isLit(lines[first])) ++first;
  while (last > middle && !isLit(lines[last - 1])) --last;
  return LineRange{first == middle ? begin : first, last == middle ? end : last};
}

}  // namespace

std::optional<Letterbox> findLetterbox(const Selection& selection, double threshold) {
  const ImageView& image = selection.image();
  const ProgressStage silent(0, 0);
  // A margin exactly at the threshold must still count as dark after float rounding.
  const double level = threshold / whiteOf(image.depth) * (1 + 5e-7);
  const size_t rowsAtOnce = chunkCount(2 * kPixelGrain, image.width);
  const auto across = litRange({image.width, kColumnsAtOnce, std::bind_front(measureColumns, selection)}, level);
  const auto down = litRange({image.height, rowsAtOnce, std::bind_front(measureRows, selection)}, level);
  if (!across || !down) return std::nullopt;
  return Letterbox{*across, *down};
}

}  // namespace tristim
