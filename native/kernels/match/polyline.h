#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/tile.h"

namespace tristim {

// A curve through knots at any spacing, constant beyond both ends.
struct Polyline {
  // `x` must be non-empty and strictly increasing. A stepped curve holds each y until the next x.
  Polyline(std::vector<float> x, std::vector<float> y, bool stepped);

  size_t bytes() const { return sizeof(float) * (x.size() + y.size() + knotBefore.size()); }

  std::vector<float> x;
  std::vector<float> y;
  bool stepped;
  // The range of x is cut into equal cells, so that a search starts with only a few knots left.
  float cellsPerUnit = 0;
  std::vector<int32_t> knotBefore;
};

// How a curve is weakened.
struct Easing {
  // Each value moves this fraction of the way to the curve's result.
  float strength = 1;
  // Past its ends, the curve carries on at this slope.
  float slopeBeyond = 0;
};

void applyPolyline(const Polyline& curve, Easing easing, size_t channel, Tile& tile);

}  // namespace tristim
