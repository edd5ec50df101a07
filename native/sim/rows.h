#pragma once

#include <algorithm>
#include <cstddef>

#include "core/parallel.h"
#include "core/tile.h"

namespace tristim {

inline size_t rowGrain(size_t width) { return std::max<size_t>(kPixelGrain / width, 1); }

// Calls visit(x, y, count) for runs of at most a tile that stay within one row, on all threads.
template <class Visit>
void forEachRun(size_t width, size_t height, Visit&& visit) {
  parallelFor(height, rowGrain(width), [&](const Chunk& chunk) {
    for (size_t y = chunk.begin; y < chunk.end; ++y) {
      for (size_t x = 0; x < width; x += Tile::kCapacity) visit(x, y, std::min(Tile::kCapacity, width - x));
    }
  });
}

// Calls visit(first, count) for each tile's worth of pixels in raster order, on all threads.
template <class Visit>
void forEachSpan(size_t pixels, Visit&& visit) {
  parallelFor(pixels, kPixelGrain, [&](const Chunk& chunk) {
    for (size_t first = chunk.begin; first < chunk.end; first += Tile::kCapacity)
      visit(first, std::min(Tile::kCapacity, chunk.end - first));
  });
}

}  // namespace tristim
