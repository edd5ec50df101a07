#pragma once

#include <cstddef>

#include "core/tile.h"

namespace tristim {

// Adds just under half an 8-bit code of noise, either way, to the colour of a tile that starts at pixel `first` of an
// image `width` wide. A value that already is a code therefore rounds to that code, and grey stays grey.
void ditherTile(Tile& tile, size_t first, size_t width);

}  // namespace tristim
