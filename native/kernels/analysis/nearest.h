#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "core/tile.h"

namespace tristim {

using Center = std::array<float, 3>;
// The x, y and z of some points, each in an array of its own.
using Axes = std::array<const float*, 3>;

// Finds each point's nearest centre and the squared distance to it. Ties go to the first centre, and NaN gets index 0.
// `count` must be a multiple of Tile::kPadding.
void findNearest(const Axes& points, size_t count, std::span<const Center> centers, int32_t* indices, float* distances);

// Sets bit i where a[i] and b[i] differ. `count` is at most 64, and both arrays are padded like a tile.
uint64_t findDifferences(const int32_t* a, const int32_t* b, size_t count);

// Turns the colour planes back into the whole code values that they were loaded from, so that ties are exact.
void restoreCodes(Tile& tile, float white);

}  // namespace tristim
