#pragma once

#include <cstddef>
#include <cstdint>

#include "core/tile.h"
#include "kernels/sim/random.h"

namespace tristim {

// Random counts for one plane of a tile. Each count is floor(mean) + excess, which stays exact where a single float
// would not.
struct Counts {
  alignas(64) float mean[Tile::kCapacity];
  alignas(64) float excess[Tile::kCapacity];
  // Two more random words for each count, independent of it.
  alignas(64) uint32_t spare[2][Tile::kCapacity];
};

// The position in the frame of a plane's first value, which determines the plane's random numbers.
struct CountPlace {
  RandomKey key;
  size_t pixel;
  uint32_t channel;
};

// Both fill `excess` and `spare` from `mean`. They follow their distributions at every mean, with no normal
// approximation. `length` is a multiple of Tile::kPadding.
void drawPoisson(const CountPlace& place, size_t length, Counts& counts);
// Each mean must be at most half of `trials`.
void drawBinomial(const CountPlace& place, float trials, size_t length, Counts& counts);

}  // namespace tristim
