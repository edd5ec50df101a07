#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/tile.h"

// A band of rows is filtered downwards along its rows, and then turned, so that filtering sideways has a row in each
// lane.
namespace tristim {

inline constexpr size_t kBandRows = Tile::kPadding;

// The weights that make each output sample along one axis. Sample i is made of `count` inputs from first[i] on.
struct Taps {
  size_t count = 0;
  std::vector<uint32_t> first;
  std::vector<float> weights;

  float weightOf(size_t output, size_t input) const { return weights[output * count + input - first[output]]; }
};

// Makes NaN 0, and infinity large but safe to add up, so that neither spreads.
void makeFinite(Tile& tile);

// Adds `weight` times `from` to `to`. `count` is a multiple of Tile::kPadding.
void addWeighted(const float* from, float weight, size_t count, float* to);

// Filters kBandRows rows of `width` samples, which are `stride` apart. The result has kBandRows samples for each output
// column. `turned` is scratch memory for kBandRows * width floats.
void filterSideways(const float* rows, size_t width, size_t stride, const Taps& taps, float* turned, float* columns);

// Copies `count` samples of one row out of such columns. `count` is a multiple of Tile::kPadding.
void takeRow(const float* columns, size_t count, float* row);

}  // namespace tristim
