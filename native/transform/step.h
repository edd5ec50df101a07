#pragma once

#include <cstddef>
#include <functional>

#include "core/tile.h"

namespace tristim {

// One pass over a tile. A pixel's result never depends on its neighbours or on its place in the tile.
struct Step {
  const char* name;
  std::function<void(Tile&)> run;
  // Roughly, in cycles a pixel. It decides when a table is quicker.
  float cost;
  bool mixesColors = false;
  // Alpha feeds a colour, or a colour feeds alpha.
  bool mixesAlpha = false;
  // Of any table that it holds.
  size_t bytes = 0;
};

}  // namespace tristim
