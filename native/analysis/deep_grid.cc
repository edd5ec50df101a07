#include "analysis/deep_grid.h"

#include <atomic>
#include <map>
#include <optional>

#include "core/memory.h"
#include "core/parallel.h"
#include "core/task.h"
#include "kernels/analysis/color_cells.h"

namespace tristim {
namespace {

// Floats can fall in a hundred million cells, so cells are allocated on demand, in bricks of 8×8×8.
constexpr uint32_t kBrickCells = 512;
using Brick = std::array<CellOffsets, kBrickCells>;

// This covers four times the unit cube, and takes 16 MB per thread.
constexpr size_t kMostBricks = 2048;

// At this count a sum of offsets could soon overflow, so the cell is set aside.
constexpr uint32_t kFull = 1U << (31 - kCellUnitBits);

// Doubles hold these whole numbers exactly.
Mass massOf(const CellOffsets& sums) { return {{1.0 * sums[0], 1.0 * sums[1], 1.0 * sums[2]}, 1.0 * sums[3]}; }

struct BrickGrid {
  struct Entry {
    Brick* brick;
  };
  std::map<uint32_t, Brick> bricks;
  ZeroedArray<Entry> index{kCellKeys / kBrickCells};
  std::map<uint32_t, Mass> setAside;

  void count(const uint32_t* keys, const CellOffsets* offsets, size_t size) {
    Entry* entries = index.data();
    const auto add = [&](size_t i) {
      const uint32_t key = keys[i];
      Brick*& brick = entries[key / kBrickCells].brick;
      if (brick == nullptr) [[unlikely]]
        brick = &bricks[key / kBrickCells];
      CellOffsets& cell = (*brick)[key % kBrickCells];
      const CellOffsets more = offsets[i];
      for (size_t c = 0; c < 4; ++c) cell[c] += more[c];
      if (cell[3] == kFull) [[unlikely]]
        putAside(key, cell);
    };
    // Neighbouring pixels mostly share a cell, so each would wait for the previous store. Interleaving distant ones
    // avoids that.
    const size_t quarter = size / 4;
    for (size_t i = 0; i < quarter; ++i) {
      for (size_t part = 0; part < 4; ++part) add(i + part * quarter);
    }
    for (size_t i = 4 * quarter; i < size; ++i) add(i);
  }

  // This is not inlined, to keep the pixel loop small.
  [[gnu::noinline]] void putAside(uint32_t key, CellOffsets& cell) {
    setAside[key].merge(massOf(cell));
    cell = {};
  }
};

// Returns the colour at these offsets within a cell, with white at 1.
Color colorOf(uint32_t key, const Color& offsets) {
  const double unit = 0x1p-23 * static_cast<double>(uint64_t{1} << (key >> 21));
  Color color;
  for (size_t c = 0; c < 3; ++c) {
    const size_t place = 2 - c;
    const uint32_t cell = (key >> (9 + 3 * place) & 7) << 3 | (key >> 3 * place & 7);
    color[c] = ((cell << kCellUnitBits) + offsets[c]) * ((key >> (18 + place) & 1) == 0 ? unit : -unit);
  }
  return color;
}

}  // namespace

std::optional<std::vector<WeightedColor>> deepGridColors(const Selection& selection) {
  const double span = spanOf(selection.image().depth);
  std::vector<std::optional<BrickGrid>> grids(workerCount());
  std::atomic<bool> tooMany = false;
  // Chunks are large, because each thread must allocate its own bricks.
  parallelFor(selection.image().pixels(), 4 * kPixelGrain, [&](const Chunk& chunk) {
    std::optional<BrickGrid>& slot = grids[chunk.worker];
    BrickGrid& grid = slot ? *slot : slot.emplace();
    forEachValueTile(selection, chunk.begin, chunk.end, [&](const Tile& tile) {
      if (tooMany) return;
      uint32_t keys[Tile::kCapacity];
      alignas(64) CellOffsets offsets[Tile::kCapacity];
      placeInCells(tile, static_cast<float>(1 / span), keys, offsets);
      grid.count(keys, offsets, tile.count);
      if (grid.bricks.size() > kMostBricks) tooMany = true;
    });
  });
  if (tooMany) return std::nullopt;

  std::map<uint32_t, std::vector<const Brick*>> bricks;
  std::map<uint32_t, Mass> setAside{{kCellKeys, {}}};
  for (const auto& grid : grids) {
    if (!grid) continue;
    for (const auto& [number, brick] : grid->bricks) bricks[number].push_back(&brick);
    for (const auto& [key, mass] : grid->setAside) setAside[key].merge(mass);
  }

  if (bricks.size() > kMostBricks) return std::nullopt;

  std::vector<WeightedColor> colors;
  // Reserving too much costs nothing, because unused pages are never touched. Growing would copy.
  colors.reserve(bricks.size() * kBrickCells);
  auto nextAside = setAside.begin();
  for (const auto& [number, copies] : bricks) {
    throwIfCancelled();
    for (uint32_t key = number * kBrickCells; key < (number + 1) * kBrickCells; ++key) {
      Mass mass = key == nextAside->first ? (nextAside++)->second : Mass{};
      for (const Brick* brick : copies) mass.merge(massOf((*brick)[key % kBrickCells]));
      if (mass.weight == 0) continue;
      const auto [r, g, b] = colorOf(key, mass.mean());
      colors.push_back({{r * span, g * span, b * span}, mass.weight});
    }
  }
  return colors;
}

}  // namespace tristim
