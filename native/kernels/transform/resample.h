#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/tile.h"

// A band of rows is filtered vertically and then transposed, so that the horizontal filter has one row in each lane.
namespace tristim {

inline constexpr size_t kBandRows = Tile::kPadding;

// The filter weights along one axis. Output sample i is a weighted sum of `count` inputs, starting at first[i].
struct Taps {
  size_t count = 0;
  std::vector<uint32_t> first;
  std::vector<float> weights;

  float weightOf(size_t output, size_t input) const { return weights[output * count + input - first[output]]; }
};

// Replaces NaN with 0, and infinity with a large number that is safe to add, so that neither spreads.
void makeFinite(Tile& tile);

// Adds `weight` times `from` to `to`. `count` is a multiple of Tile::kPadding.
void addWeighted(const float* from, float weight, size_t count, float* to);

// Filters kBandRows rows of `width` samples, which are `stride` apart. The result has kBandRows samples for each output
// column. `turned` is scratch memory for kBandRows * width floats.
void filterSideways(const float* rows, size_t width, size_t stride, const Taps& taps, float* turned, float* columns);

// Copies `count` samples of one row out of filterSideways' result. `count` is a multiple of Tile::kPadding.
void takeRow(const float* columns, size_t count, float* row);

}  // namespace tristim
