#pragma once

#include "core/tile.h"

namespace tristim {

// Moves all four planes of `tile` a share of the way to `other`.
void blendTiles(Tile& tile, const Tile& other, float share);

}  // namespace tristim
