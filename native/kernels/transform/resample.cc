#include "kernels/transform/resample.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/transform/resample.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {

HWY_INLINE auto offsetsApart(size_t stride) {
  const hn::RebindToSigned<decltype(df)> indices;
  return hn::Mul(hn::Iota(indices, 0), hn::Set(indices, static_cast<int32_t>(stride)));
}

void makeFinite(Tile& tile) {
  constexpr float kLargest = 1e30F;
  for (float* plane : tile.plane) {
    for (size_t i = 0; i < tile.paddedCount(); i += kLanes) {
      const Floats value = hn::Load(df, plane + i);
      const Floats bounded = hn::Min(hn::Max(value, splat(-kLargest)), splat(kLargest));
      hn::Store(hn::IfThenElseZero(hn::Eq(value, value), bounded), df, plane + i);
    }
  }
}

void addWeighted(const float* from, float weight, size_t count, float* to) {
  for (size_t i = 0; i < count; i += kLanes)
    hn::StoreU(hn::MulAdd(hn::LoadU(df, from + i), splat(weight), hn::LoadU(df, to + i)), df, to + i);
}

void filterSideways(const float* rows, size_t width, size_t stride, const Taps& taps, float* turned, float* columns) {
  const auto offsets = offsetsApart(stride);
  for (size_t row = 0; row < kBandRows; row += kLanes) {
    for (size_t x = 0; x < width; ++x)
      hn::StoreU(hn::GatherIndex(df, rows + row * stride + x, offsets), df, turned + x * kLanes);
    for (size_t x = 0; x < taps.first.size(); ++x) {
      const float* inputs = turned + taps.first[x] * kLanes;
      const float* weights = &taps.weights[x * taps.count];
      Floats sum = splat(0);
      for (size_t k = 0; k < taps.count; ++k)
        sum = hn::MulAdd(hn::LoadU(df, inputs + k * kLanes), splat(weights[k]), sum);
      hn::StoreU(sum, df, columns + x * kBandRows + row);
    }
  }
}

void takeRow(const float* columns, size_t count, float* row) {
  const auto offsets = offsetsApart(kBandRows);
  for (size_t x = 0; x < count; x += kLanes)
    hn::StoreU(hn::GatherIndex(df, columns + x * kBandRows, offsets), df, row + x);
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(makeFinite);
HWY_EXPORT(addWeighted);
HWY_EXPORT(filterSideways);
HWY_EXPORT(takeRow);

void makeFinite(Tile& tile) { HWY_DYNAMIC_DISPATCH(makeFinite)(tile); }

void addWeighted(const float* from, float weight, size_t count, float* to) {
  HWY_DYNAMIC_DISPATCH(addWeighted)(from, weight, count, to);
}

void filterSideways(const float* rows, size_t width, size_t stride, const Taps& taps, float* turned, float* columns) {
  HWY_DYNAMIC_DISPATCH(filterSideways)(rows, width, stride, taps, turned, columns);
}

void takeRow(const float* columns, size_t count, float* row) { HWY_DYNAMIC_DISPATCH(takeRow)(columns, count, row); }

}  // namespace tristim
#endif
