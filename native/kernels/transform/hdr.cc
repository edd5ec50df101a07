#include "kernels/transform/hdr.h"

#include <numbers>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/transform/hdr.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// Above a signal of one half, HLG is `a · ln(4x − b) + c`.
constexpr float kHlgPerStop = 0.17883277F * std::numbers::ln2_v<float>;
constexpr float kHlgB = 0.28466892F;
constexpr float kHlgC = 0.55991073F;

// Applies a curve to the magnitude of each colour value, and keeps its sign. NaN becomes 0.
template <class Curve>
HWY_INLINE void mapMirrored(Tile& tile, Curve curve) {
  for (size_t c = 0; c < 3; ++c)
    mapPlane(tile, c,
             [&](Floats v) HWY_ATTR { return hn::CopySignToAbs(curve(atLeast(hn::Abs(v), hn::Zero(df))), v); });
}

// NaN becomes 0, and infinity becomes a large number that is safe to add.
HWY_INLINE Floats finite(Floats v) {
  constexpr float kLargest = 1e30F;
  return hn::IfThenZeroElse(hn::IsNaN(v), clamp(v, splat(-kLargest), splat(kLargest)));
}

// Moves a colour straight towards the grey of the same luminance. This keeps its hue, and keeps the shading of an area
// that is entirely out of gamut.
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

void encodeHlg(Tile& tile) {
  mapMirrored(tile, [](Floats light) HWY_ATTR {
    const Floats stops = log2(hn::MulAdd(light, splat(4), splat(-kHlgB)));
    return hn::IfThenElse(hn::Lt(light, splat(0.25F)), hn::Sqrt(light),
                          hn::MulAdd(stops, splat(kHlgPerStop), splat(kHlgC)));
  });
}

void decodeHlg(Tile& tile) {
  mapMirrored(tile, [](Floats signal) HWY_ATTR {
    const Floats grown = exp2(hn::MulAdd(signal, splat(1 / kHlgPerStop), splat(-kHlgC / kHlgPerStop)));
    return hn::IfThenElse(hn::Lt(signal, splat(0.5F)), hn::Mul(signal, signal),
                          hn::MulAdd(grown, splat(0.25F), splat(kHlgB / 4)));
  });
}

// PQ raises a ratio near 1 to the 79th power, which would magnify its rounding error 79 times. Both directions
// therefore work with the ratio's distance from 1, which is small enough for a Taylor series.
void encodePq(Tile& tile) {
  mapMirrored(tile, [](Floats light) HWY_ATTR {
    const Floats y = pow(hn::Mul(hn::Min(light, splat(1e30F)), splat(0.01F)), splat(kPqM1));
    // The logarithm of the ratio is 2 · atanh(z).
    const Floats z = hn::Div(hn::MulAdd(y, splat(1 - kPqC1), splat(kPqC1 - 1)),
                             hn::MulAdd(y, splat(kPqC2 + kPqC3), splat(kPqC1 + 1)));
    const Floats series = polynomial(hn::Mul(z, z), 1.F / 7, 1.F / 5, 1.F / 3, 1.F);
    return exp2(hn::Mul(series, hn::Mul(z, splat(2 * kPqM2 / std::numbers::ln2_v<float>))));
  });
}

void decodePq(Tile& tile) {
  // The curve has a pole just below 2.
  constexpr float kLargestSignal = 1.9F;
  mapMirrored(tile, [](Floats signal) HWY_ATTR {
    const Floats bounded = clamp(signal, splat(1e-7F), splat(kLargestSignal));
    const Floats t = hn::Mul(log2(bounded), splat(std::numbers::ln2_v<float> / kPqM2));
    const Floats distance = hn::Mul(t, polynomial(t, 1.F / 120, 1.F / 24, 1.F / 6, 1.F / 2, 1.F));
    const Floats above = hn::Max(hn::Add(distance, splat(1 - kPqC1)), hn::Zero(df));
    return hn::Div(above, hn::NegMulAdd(distance, splat(kPqC3), splat(kPqC2 - kPqC3)));
  });
  // The processor overlaps iterations better in two short loops than in one long one.
  mapMirrored(tile, [](Floats y) HWY_ATTR { return hn::Mul(pow(y, splat(1 / kPqM1)), splat(100)); });
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(applyToneMap);
HWY_EXPORT(encodeHlg);
HWY_EXPORT(decodeHlg);
HWY_EXPORT(encodePq);
HWY_EXPORT(decodePq);

void encodePq(Tile& tile) { HWY_DYNAMIC_DISPATCH(encodePq)(tile); }

void decodePq(Tile& tile) { HWY_DYNAMIC_DISPATCH(decodePq)(tile); }

void encodeHlg(Tile& tile) { HWY_DYNAMIC_DISPATCH(encodeHlg)(tile); }

void decodeHlg(Tile& tile) { HWY_DYNAMIC_DISPATCH(decodeHlg)(tile); }

void applyToneMap(const ToneMap& map, Tile& tile) { HWY_DYNAMIC_DISPATCH(applyToneMap)(map, tile); }

}  // namespace tristim
#endif
