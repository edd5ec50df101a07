#include "kernels/transform/lut1d.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/transform/lut1d.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

HWY_INLINE Floats between(const float* entries, Ints index, Floats fraction) {
  return lerp(hn::GatherIndex(df, entries, index), hn::GatherIndex(df, entries + 1, index), fraction);
}

// A float's upper bits give the half-float below it, and its lower 13 bits give the fraction of the way to the next.
HWY_INLINE Floats lookUpHalf(const float* entries, Floats x) {
  constexpr float kLargestHalf = 65504;
  constexpr int32_t kBiasDifference = (127 - 15) << 10;
  constexpr int32_t kHalfNan = 0x7E00;
  const Floats size = atMost(hn::Abs(x), splat(kLargestHalf));
  // Subnormal halves are spaced like the first normal ones, so look them up there and step back down.
  const Floats leastNormal = splat(0x1p-14F);
  const auto subnormal = hn::Lt(size, leastNormal);
  const Ints bits = hn::BitCast(di, hn::IfThenElse(subnormal, hn::Add(size, leastNormal), size));
  const Ints bias =
      hn::IfThenElse(hn::RebindMask(di, subnormal), hn::Set(di, kBiasDifference + 1024), hn::Set(di, kBiasDifference));
  const Ints sign = hn::And(hn::ShiftRight<16>(hn::BitCast(di, x)), hn::Set(di, 0x8000));
  const Ints index = hn::Or(hn::Sub(hn::ShiftRight<13>(bits), bias), sign);
  const Floats fraction = hn::Mul(hn::ConvertTo(df, hn::And(bits, hn::Set(di, 0x1FFF))), splat(0x1p-13F));
  return between(entries, hn::IfThenElse(hn::RebindMask(di, hn::IsNaN(x)), hn::Set(di, kHalfNan), index), fraction);
}

}  // namespace

void applyLut1d(const Lut1d& lut, size_t channel, Tile& tile) {
  const float* entries = lut.entries.data();
  if (lut.halfDomain) return mapPlane(tile, channel, [entries](Floats x) HWY_ATTR { return lookUpHalf(entries, x); });
  const Floats last = splat(static_cast<float>(lut.entries.size() - 2));
  mapPlane(tile, channel, [&](Floats x) HWY_ATTR {
    const Floats position = clamp(hn::Mul(x, last), hn::Zero(df), last);
    const Ints index = hn::ConvertTo(di, position);
    return between(entries, index, hn::Sub(position, hn::ConvertTo(df, index)));
  });
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(applyLut1d);

void applyLut1d(const Lut1d& lut, size_t channel, Tile& tile) { HWY_DYNAMIC_DISPATCH(applyLut1d)(lut, channel, tile); }

}  // namespace tristim
#endif
