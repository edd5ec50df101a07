#include "kernels/hdr.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/hdr.cc"
#include <hwy/foreach_target.h>

#include "kernels/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// NaN becomes 0, and infinity a number that sums cannot overflow from.
HWY_INLINE Floats finite(Floats v) {
  constexpr float kLargest = 1e30F;
  return hn::IfThenZeroElse(hn::IsNaN(v), clamp(v, splat(-kLargest), splat(kLargest)));
}

// Moves a colour straight towards the grey of its own luminance, which keeps its hue, and the shading of an area that
// is all outside the gamut.
HWY_INLINE void bringIntoGamut(Floats& r, Floats& g, Floats& b) {
  const Floats zero = hn::Zero(df);
  const Floats least = hn::Min(hn::Min(r, g), b);
  const auto outside = hn::Lt(least, zero);
  if (hn::AllFalse(df, outside)) return;
  const Floats luminance =
      hn::Max(hn::MulAdd(r, splat(0.2126F), hn::MulAdd(g, splat(0.7152F), hn::Mul(b, splat(0.0722F)))), zero);
  const Floats kept = hn::Div(luminance, hn::Sub(luminance, least));
  for (Floats* v : {&r, &g, &b}) *v = hn::IfThenElse(outside, hn::Mul(hn::Sub(*v, least), kept), *v);
}

}  // namespace

void applyToneMap(const ToneMap& map, Tile& tile) {
  mapColors(tile, [map](Floats& r, Floats& g, Floats& b) HWY_ATTR {
    for (Floats* v : {&r, &g, &b}) *v = finite(*v);
    bringIntoGamut(r, g, b);
    const Floats most = hn::Max(hn::Max(r, g), b);
    const auto bright = hn::Gt(most, splat(map.knee));
    if (hn::AllFalse(df, bright)) return;

    const Floats t = hn::MulAdd(log2(most), splat(map.stopScale), splat(map.stopOffset));
    Floats rolled = splat(map.terms[0]);
    for (size_t i = 1; i < ToneMap::kTerms; ++i) rolled = hn::MulAdd(rolled, t, splat(map.terms[i]));
    const Floats target = splat(map.target);
    rolled = hn::IfThenElse(hn::Lt(most, splat(map.peak)), hn::Min(rolled, target), target);
    const Floats ratio = hn::Div(rolled, most);
    // The largest channel takes the result itself, so that rounding cannot carry it past the target.
    for (Floats* v : {&r, &g, &b})
      *v = hn::IfThenElse(bright, hn::IfThenElse(hn::Eq(*v, most), rolled, hn::Min(hn::Mul(*v, ratio), rolled)), *v);
  });
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(applyToneMap);

void applyToneMap(const ToneMap& map, Tile& tile) { HWY_DYNAMIC_DISPATCH(applyToneMap)(map, tile); }

}  // namespace tristim
#endif
