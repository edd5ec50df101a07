// Converts vectors of 8-bit, 16-bit and float samples to and from floats. This file is included once for each SIMD
// target.
#if defined(TRISTIM_KERNELS_SAMPLES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TRISTIM_KERNELS_SAMPLES_INL_H
#undef TRISTIM_KERNELS_SAMPLES_INL_H
#else
#define TRISTIM_KERNELS_SAMPLES_INL_H
#endif

#include <hwy/highway.h>

#include <cstdint>
#include <limits>
#include <type_traits>

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::ScalableTag<float>;
using IntTag = hn::RebindToSigned<FloatTag>;
using Floats = hn::Vec<FloatTag>;
using Ints = hn::Vec<IntTag>;
constexpr FloatTag df;
constexpr IntTag di;
constexpr size_t kLanes = hn::MaxLanes(df);

HWY_INLINE Floats splat(float value) { return hn::Set(df, value); }

// Unlike Max and Min, these give the bound for NaN on every processor.
HWY_INLINE Floats atLeast(Floats v, Floats low) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4
  return hn::Max(v, low);
#else
  return hn::IfThenElse(hn::Gt(v, low), v, low);
#endif
}

HWY_INLINE Floats atMost(Floats v, Floats high) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4
  return hn::Min(v, high);
#else
  return hn::IfThenElse(hn::Lt(v, high), v, high);
#endif
}

// NaN becomes `low`.
HWY_INLINE Floats clamp(Floats v, Floats low, Floats high) { return hn::Min(atLeast(v, low), high); }

// Converts code values to fractions of white, with a single multiplication as OpenColorIO does.
template <class Sample>
HWY_INLINE Floats fromCodes(Ints codes) {
  return hn::Mul(hn::ConvertTo(df, codes), splat(1.F / std::numeric_limits<Sample>::max()));
}

template <class Sample>
HWY_INLINE Ints toCodes(Floats v) {
  const Floats white = splat(std::numeric_limits<Sample>::max());
  return hn::ConvertTo(di, hn::MulAdd(clamp(v, hn::Zero(df), splat(1)), white, splat(0.5F)));
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
