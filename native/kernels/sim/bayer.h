#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/tile.h"

namespace tristim {

// The position of red in each 2×2 cell. Blue is diagonally opposite.
struct BayerPattern {
  size_t redColumn;
  size_t redRow;
};

enum class Demosaic : uint8_t { kOff, kBilinear, kMhc04 };

// Both work on a tile that starts at an even column of row `y`.

// Writes the one channel that the Bayer filter passes to all three colour planes.
void mosaicTile(BayerPattern pattern, size_t y, Tile& tile);

// `rows` point at the tile's first column in rows y - 2 to y + 2. They must be readable two samples beyond each end of
// the padded tile.
void demosaicTile(BayerPattern pattern, Demosaic method, size_t y, const std::array<const float*, 5>& rows, Tile& tile);

}  // namespace tristim
