#pragma once

#include <cstddef>

#include "core/tile.h"

namespace tristim {

// The rows compute R, G, B and A. The columns multiply R, G, B and A, and the last is an offset.
struct Affine {
  float row[4][5];
};

// Uses only the 3×3 part and its offsets, and leaves alpha alone.
void applyColorMatrix(const Affine& affine, Tile& tile);
void applyFullMatrix(const Affine& affine, Tile& tile);

void applyScale(float scale, float offset, size_t channel, Tile& tile);

// Scales, then clamps. A bound may be infinite. NaN becomes the lower bound, or the upper if there is no lower.
struct Range {
  float scale, offset, low, high;
};

void applyRange(const Range& range, size_t channel, Tile& tile);

}  // namespace tristim
