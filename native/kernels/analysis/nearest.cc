#include "kernels/analysis/nearest.h"

#include <limits>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/analysis/nearest.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {

void findNearest(const Axes& points, size_t count, std::span<const Center> centers, int32_t* indices,
                 float* distances) {
  for (size_t i = 0; i < count; i += kLanes) {
    const Floats x = hn::LoadU(df, points[0] + i), y = hn::LoadU(df, points[1] + i), z = hn::LoadU(df, points[2] + i);
    Floats least = splat(std::numeric_limits<float>::infinity());
    Ints nearest = hn::Zero(di);
    for (size_t k = 0; k < centers.size(); ++k) {
      const Floats dx = hn::Sub(x, splat(centers[k][0]));
      const Floats dy = hn::Sub(y, splat(centers[k][1]));
      const Floats dz = hn::Sub(z, splat(centers[k][2]));
      const Floats distance = hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, hn::Mul(dz, dz)));
      nearest =
          hn::IfThenElse(hn::RebindMask(di, hn::Lt(distance, least)), hn::Set(di, static_cast<int32_t>(k)), nearest);
      least = atMost(distance, least);
    }
    hn::StoreU(nearest, di, indices + i);
    hn::StoreU(least, df, distances + i);
  }
}

uint64_t findDifferences(const int32_t* a, const int32_t* b, size_t count) {
  uint64_t differences = 0;
  for (size_t i = 0; i < count; i += kLanes) {
    uint8_t bits[8] = {};
    hn::StoreMaskBits(di, hn::Ne(hn::LoadU(di, a + i), hn::LoadU(di, b + i)), bits);
    differences |= (uint64_t{bits[1]} << 8 | bits[0]) << i;
  }
  return count < 64 ? differences & ((uint64_t{1} << count) - 1) : differences;
}

void restoreCodes(Tile& tile, float white) {
  for (size_t c = 0; c < 3; ++c)
    mapPlane(tile, c, [white](Floats v) HWY_ATTR { return hn::Round(hn::Mul(v, splat(white))); });
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(findNearest);
HWY_EXPORT(findDifferences);
HWY_EXPORT(restoreCodes);

void findNearest(const Axes& points, size_t count, std::span<const Center> centers, int32_t* indices,
                 float* distances) {
  HWY_DYNAMIC_DISPATCH(findNearest)(points, count, centers, indices, distances);
}

uint64_t findDifferences(const int32_t* a, const int32_t* b, size_t count) {
  return HWY_DYNAMIC_DISPATCH(findDifferences)(a, b, count);
}

void restoreCodes(Tile& tile, float white) { HWY_DYNAMIC_DISPATCH(restoreCodes)(tile, white); }

}  // namespace tristim
#endif
