#include "kernels/transform/linear.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/transform/linear.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {

void applyColorMatrix(const Affine& affine, Tile& tile) {
  const Affine m = affine;
  mapColors(tile, [&m](Floats& r, Floats& g, Floats& b) HWY_ATTR {
    const auto dot = [r, g, b](const float* row) HWY_ATTR {
      return hn::MulAdd(r, splat(row[0]), hn::MulAdd(g, splat(row[1]), hn::MulAdd(b, splat(row[2]), splat(row[4]))));
    };
    r = dot(m.row[0]);
    g = dot(m.row[1]);
    b = dot(m.row[2]);
  });
}

void applyFullMatrix(const Affine& affine, Tile& tile) {
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    Floats sums[4];
    for (size_t to = 0; to < 4; ++to) {
      sums[to] = splat(affine.row[to][4]);
      for (size_t from = 0; from < 4; ++from) {
        sums[to] = hn::MulAdd(hn::Load(df, tile.plane[from] + i), splat(affine.row[to][from]), sums[to]);
      }
    }
    for (size_t to = 0; to < 4; ++to) hn::Store(sums[to], df, tile.plane[to] + i);
  }
}

void applyScale(float scale, float offset, size_t channel, Tile& tile) {
  mapPlane(tile, channel, [=](Floats v) HWY_ATTR { return hn::MulAdd(v, splat(scale), splat(offset)); });
}

void applyRange(const Range& range, size_t channel, Tile& tile) {
  const auto scaled = [range](Floats v) HWY_ATTR { return hn::MulAdd(v, splat(range.scale), splat(range.offset)); };
  const Floats low = splat(range.low);
  const Floats high = splat(range.high);
  if (range.low == -kInfinity)
    mapPlane(tile, channel, [&](Floats v) HWY_ATTR { return atMost(scaled(v), high); });
  else
    mapPlane(tile, channel, [&](Floats v) HWY_ATTR { return clamp(scaled(v), low, high); });
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(applyColorMatrix);
HWY_EXPORT(applyFullMatrix);
HWY_EXPORT(applyScale);
HWY_EXPORT(applyRange);

void applyColorMatrix(const Affine& affine, Tile& tile) { HWY_DYNAMIC_DISPATCH(applyColorMatrix)(affine, tile); }

void applyFullMatrix(const Affine& affine, Tile& tile) { HWY_DYNAMIC_DISPATCH(applyFullMatrix)(affine, tile); }

void applyScale(float scale, float offset, size_t channel, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(applyScale)(scale, offset, channel, tile);
}

void applyRange(const Range& range, size_t channel, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(applyRange)(range, channel, tile);
}

}  // namespace tristim
#endif
