#include "kernels/transform/spline.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/transform/spline.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// A table that fits in two vectors is read with permutes, which are much quicker than a gather.
template <size_t kSize>
HWY_INLINE Floats lookUp(const float* table, Ints index) {
  if constexpr (kSize <= kLanes) {
    return hn::TableLookupLanes(hn::Load(df, table), hn::IndicesFromVec(df, index));
  } else if constexpr (kSize <= 2 * kLanes) {
    const Ints within = hn::And(index, hn::Set(di, kLanes - 1));
    return hn::IfThenElse(hn::RebindMask(df, hn::Eq(index, within)), lookUp<kLanes>(table, within),
                          lookUp<kLanes>(table + kLanes, within));
  } else {
    return hn::GatherIndex(df, table, index);
  }
}

template <size_t kSize>
void evaluate(const Spline& spline, size_t channel, Tile& tile) {
  mapPlane(tile, channel, [&spline](Floats unbounded) HWY_ATTR {
    // Infinity times a flat end's zero slope would be NaN.
    const Floats x = hn::Min(splat(1e30F), hn::Max(splat(-1e30F), unbounded));
    Ints piece = hn::Zero(di);
    if constexpr (kSize <= 2 * kLanes) {
      const Ints count = hn::Set(di, static_cast<int32_t>(spline.pieces));
      for (int32_t step = kSize / 2; step > 0; step /= 2) {
        const Ints next = hn::Add(piece, hn::Set(di, step));
        const auto reached = hn::RebindMask(di, hn::Ge(x, lookUp<kSize>(spline.start, next)));
        piece = hn::IfThenElse(hn::And(reached, hn::Lt(next, count)), next, piece);
      }
    } else {
      for (size_t i = 1; i < spline.pieces; ++i) {
        piece = hn::Sub(piece, hn::VecFromMask(di, hn::RebindMask(di, hn::Ge(x, splat(spline.start[i])))));
      }
    }
    const Floats t = hn::Sub(x, lookUp<kSize>(spline.start, piece));
    const Floats slope = hn::MulAdd(lookUp<kSize>(spline.a, piece), t, lookUp<kSize>(spline.b, piece));
    return hn::MulAdd(slope, t, lookUp<kSize>(spline.c, piece));
  });
}

}  // namespace

void applySpline(const Spline& spline, size_t channel, Tile& tile) {
  if (spline.pieces <= 16)
    evaluate<16>(spline, channel, tile);
  else if (spline.pieces <= 32)
    evaluate<32>(spline, channel, tile);
  else
    evaluate<Spline::kMostPieces>(spline, channel, tile);
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(applySpline);

void applySpline(const Spline& spline, size_t channel, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(applySpline)(spline, channel, tile);
}

}  // namespace tristim
#endif
