#pragma once

#include <cstddef>

#include "core/tile.h"

namespace tristim {

// Rows give R, G, B and A from R, G, B, A and a constant.
struct Affine {
  float row[4][5];
};

// Reads only the 3×3 part and its constants, and leaves alpha alone.
void applyColorMatrix(const Affine& affine, Tile& tile);
void applyFullMatrix(const Affine& affine, Tile& tile);

void applyScale(float scale, float offset, size_t channel, Tile& tile);

// Scales, then clamps. A bound may be infinite; NaN becomes the lower bound, or else the upper.
struct Range {
  float scale, offset, low, high;
};

void applyRange(const Range& range, size_t channel, Tile& tile);

}  // namespace tristim
