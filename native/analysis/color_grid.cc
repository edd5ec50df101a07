#include "analysis/color_grid.h"

#include <hwy/cache_control.h>

#include <algorithm>
#include <map>
#include <utility>

#include "core/memory.h"
#include "core/parallel.h"
#include "kernels/analysis/pixel_measures.h"

namespace tristim {
namespace {

constexpr size_t kCells = size_t{64} * 64 * 64;
constexpr size_t kBlock = 2048;
// This many cells fill one page of memory.
constexpr size_t kPage = 512;

// A tally packs the count above three 16-bit sums of the low two bits of R, G and B, so each pixel takes one addition.
// At a count of 2¹⁴ a sum could soon overflow. That count sets the sign bit, which is free to test, and the tally is
// set aside.
constexpr int kCountShift = 49;
constexpr auto kIncrements = [] {
  std::array<uint64_t, 64> increments{};
  for (uint64_t low = 0; low < 64; ++low)
    increments[low] = uint64_t{1} << kCountShift | (low >> 4) << 32 | (low >> 2 & 3) << 16 | (low & 3);
  return increments;
}();

Mass unpack(uint64_t tally) {
  const auto field = [tally](int shift) { return static_cast<double>(tally >> shift & 0xFFFF); };
  return {{field(32), field(16), field(0)}, field(kCountShift)};
}

struct Grid {
  ZeroedArray<uint64_t> tallies{kCells};
  std::vector<std::pair<size_t, uint64_t>> setAside;

  // This is not inlined, to keep the pixel loop small.
  [[gnu::noinline]] void putAside(size_t cell) { setAside.emplace_back(cell, std::exchange(tallies[cell], 0)); }

  // Counts the keys, and prefetches the `upcoming` pixels meanwhile.
  void count(const uint32_t* keys, size_t size, const ImageView& upcoming) {
    uint64_t* cells = tallies.data();
    const auto add = [&](uint32_t key) {
      if (static_cast<int64_t>(cells[key >> 6] += kIncrements[key & 63]) < 0) [[unlikely]]
        putAside(key >> 6);
    };
    // Neighbouring pixels mostly share a cell, so each would wait for the previous store. Interleaving distant ones
    // avoids that.
    const size_t quarter = size / 4;
    const size_t step = quarter == 0 ? 0 : upcoming.bytes() / quarter;
    const uint8_t* next = upcoming.data;
    for (size_t i = 0; i < quarter; ++i, next += step) {
      hwy::Prefetch(next);
      for (size_t part = 0; part < 4; ++part) add(keys[i + part * quarter]);
    }
    for (size_t i = 4 * quarter; i < size; ++i) add(keys[i]);
  }
};

}  // namespace

std::vector<WeightedColor> gridColors(const Selection& selection) {
  std::vector<std::optional<Grid>> grids(workerCount());
  // Chunks are large, because a thread's grid takes a while to clear and to read.
  parallelFor(selection.image().pixels(), 8 * kPixelGrain, [&](const Chunk& chunk) {
    std::optional<Grid>& slot = grids[chunk.worker];
    Grid& grid = slot ? *slot : slot.emplace();
    selection.forEachRun(chunk.begin, chunk.end, [&](const ImageView& run) {
      uint32_t keys[kBlock];
      for (size_t first = 0; first < run.width; first += kBlock) {
        const size_t end = std::min(first + kBlock, run.width);
        cellKeysOf(pixelRun(run, first, end), keys);
        grid.count(keys, end - first, pixelRun(run, end, std::min(end + kBlock, run.width)));
      }
    });
  });

  std::vector<const uint64_t*> tallies;
  std::map<size_t, Mass> setAside{{kCells, {}}};
  for (const auto& grid : grids) {
    if (!grid) continue;
    tallies.push_back(grid->tallies.data());
    for (const auto& [cell, tally] : grid->setAside) setAside[cell].merge(unpack(tally));
  }

  std::vector<WeightedColor> colors;
  // Reserving too much costs nothing, because unused pages are never touched. Growing would copy.
  colors.reserve(std::min(kCells, selection.image().pixels()));
  auto nextAside = setAside.begin();
  for (size_t page = 0; page < kCells; page += kPage) {
    uint64_t occupied[kPage] = {};
    for (const uint64_t* grid : tallies) {
      for (size_t i = 0; i < kPage; ++i) occupied[i] |= grid[page + i];
    }
    for (size_t cell = page; cell < page + kPage; ++cell) {
      if (occupied[cell - page] == 0 && cell != nextAside->first) continue;
      Mass mass = cell == nextAside->first ? (nextAside++)->second : Mass{};
      for (const uint64_t* grid : tallies) mass.merge(unpack(grid[cell]));
      Color color = mass.mean();
      for (size_t c = 0; c < 3; ++c) color[c] += static_cast<double>(4 * (cell >> (12 - 6 * c) & 63));
      colors.push_back({color, mass.weight});
    }
  }
  return colors;
}

}  // namespace tristim
