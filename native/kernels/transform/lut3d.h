#pragma once

#include <cstddef>
#include <vector>

#include "core/tile.h"

namespace tristim {

struct Lut3d {
  // A node is padded so that one 128-bit load reads it.
  struct alignas(16) Node {
    float rgb[4];
  };

  size_t size = 0;
  // There are size³ nodes, with blue changing fastest.
  std::vector<Node> nodes;
  bool tetrahedral = false;
};

void applyLut3d(const Lut3d& lut, Tile& tile);

}  // namespace tristim
