#pragma once

#include <cstddef>
#include <vector>

#include "core/tile.h"

namespace tristim {

struct Lut3d {
  // Padded to one 128-bit load.
  struct alignas(16) Node {
    float rgb[4];
  };

  size_t size = 0;
  // size³ of them, with blue changing fastest.
  std::vector<Node> nodes;
  bool tetrahedral = false;
};

void applyLut3d(const Lut3d& lut, Tile& tile);

}  // namespace tristim
