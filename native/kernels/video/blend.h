#pragma once

#include "core/tile.h"

namespace tristim {

// Blends all four planes of `tile` towards `other` by the fraction `share`.
void blendTiles(Tile& tile, const Tile& other, float share);

}  // namespace tristim
