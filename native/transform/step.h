#pragma once

#include <cstddef>
#include <functional>

#include "core/tile.h"

namespace tristim {

// One pass over a tile. A pixel's result never depends on its neighbours or on its place in the tile.
struct Step {
  const char* name;
  std::function<void(Tile&)> run;
  // The approximate cost in cycles per pixel. It decides when a lookup table is faster.
  float cost;
  bool mixesColors = false;
  // This is true if alpha affects a colour channel, or a colour channel affects alpha.
  bool mixesAlpha = false;
  // The size of any table that the step holds.
  size_t bytes = 0;
};

}  // namespace tristim
