#include "kernels/match/relax.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/match/relax.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {

void relaxRow(const StencilRow& row, size_t count, float* to) {
  // Without damping, a checkerboard error would flip its sign for ever.
  const Floats damping = splat(0.85F);
  for (size_t i = 0; i < count; i += kLanes) {
    const auto at = [i](const float* array) HWY_ATTR { return hn::LoadU(df, array + i); };
    Floats sum = at(row.pull);
    Floats weight = at(row.weight);
    const auto link = [&](const float* strength, const float* neighbour) HWY_ATTR {
      sum = hn::MulAdd(at(strength), at(neighbour), sum);
      weight = hn::Add(weight, at(strength));
    };
    link(row.up, row.above);
    link(row.down, row.below);
    link(row.right - 1, row.values - 1);
    link(row.right, row.values + 1);
    const Floats mean = hn::Div(sum, atLeast(weight, splat(kLeastNormal)));
    hn::StoreU(lerp(at(row.values), mean, damping), df, to + i);
  }
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(relaxRow);

void relaxRow(const StencilRow& row, size_t count, float* to) { HWY_DYNAMIC_DISPATCH(relaxRow)(row, count, to); }

}  // namespace tristim
#endif
