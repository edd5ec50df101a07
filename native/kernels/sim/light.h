#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "core/image.h"
#include "core/tile.h"

namespace tristim {

// A picture of the light that falls on a sensor.
struct Scene {
  ImageView image;
  // If false, the values are sRGB-encoded.
  bool linear;
};

// Copies the first plane to the other two, so that storing to a grey image keeps its values exactly.
inline void spreadGray(Tile& tile) {
  std::copy_n(tile.plane[0], tile.paddedCount(), tile.plane[1]);
  std::copy_n(tile.plane[0], tile.paddedCount(), tile.plane[2]);
}

using ValuesByCode = std::array<float, 256>;

// Fills one plane for each colour channel of an 8-bit image with the table's entries. The padding gets entry 0.
void lookUpCodes(const ImageView& image, const ValuesByCode& table, size_t first, size_t count, Tile& tile);

// Works like loadTile, but loads only the colour planes, as finite, non-negative linear light.
void loadLight(const Scene& scene, size_t first, size_t count, Tile& tile);

// Adds a plane of a tile to `sums`, or with `restart` replaces them. `sums` has room for the tile's padding.
void addLight(const Tile& tile, size_t channel, bool restart, float* sums);

// Clips linear light to 0..1 and stores it as sRGB, with the same bits on every instruction set.
void storeAsSrgb(Tile& tile, const MutableImageView& image, size_t first);

}  // namespace tristim
