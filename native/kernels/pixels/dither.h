#pragma once

#include <cstddef>

#include "core/tile.h"

namespace tristim {

// Adds noise of just under ±half an 8-bit code to a tile's colours. The tile starts at pixel `first` of an image
// `width` wide. A value that is exactly a code still rounds to that code, and grey stays grey.
void ditherTile(Tile& tile, size_t first, size_t width);

}  // namespace tristim
