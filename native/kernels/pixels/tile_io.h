#pragma once

#include <algorithm>
#include <cstddef>

#include "core/image.h"
#include "core/tile.h"

namespace tristim {

// Reads `count` pixels (at most Tile::kCapacity), from pixel `first` in raster order. Grey fills R, G and B, and
// missing alpha is 1.
void loadTile(const ImageView& image, size_t first, size_t count, Tile& tile);

// Writes the tile's pixels. Integers are rounded half up and saturate, with NaN as 0. A grey image gets BT.709 luma.
void storeTile(const Tile& tile, const MutableImageView& image, size_t first);

// Calls visit(tile, index of its first pixel) for each tile of the pixels [begin, end).
template <class Visit>
void forEachTile(const ImageView& image, size_t begin, size_t end, Visit&& visit) {
  Tile tile;
  for (size_t first = begin; first < end; first += Tile::kCapacity) {
    loadTile(image, first, std::min(Tile::kCapacity, end - first), tile);
    visit(tile, first);
  }
}

}  // namespace tristim
