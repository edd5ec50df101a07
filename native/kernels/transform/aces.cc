#include "kernels/transform/aces.h"

#include <numbers>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/transform/aces.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

HWY_INLINE Floats largest(Floats r, Floats g, Floats b) { return hn::Max(hn::Max(r, g), b); }

HWY_INLINE Floats saturation(Floats r, Floats g, Floats b) {
  const Floats tiny = splat(1e-10F);
  const Floats most = largest(r, g, b);
  const Floats least = hn::Min(hn::Min(r, g), b);
  return hn::Div(hn::Sub(hn::Max(most, tiny), hn::Max(least, tiny)), hn::Max(most, splat(1e-2F)));
}

HWY_INLINE Floats square(Floats v) { return hn::Mul(v, v); }

HWY_INLINE void scaleBy(Floats factor, Floats& r, Floats& g, Floats& b) {
  r = hn::Mul(r, factor);
  g = hn::Mul(g, factor);
  b = hn::Mul(b, factor);
}

}  // namespace

void applyGlow(const Glow& glow, Tile& tile) {
  mapColors(tile, [glow](Floats& r, Floats& g, Floats& b) HWY_ATTR {
    const Floats half = splat(0.5F);
    const Floats one = splat(1);
    const Floats spread = hn::Add(hn::Add(square(hn::Sub(r, g)), square(hn::Sub(g, b))), square(hn::Sub(b, r)));
    const Floats chroma = hn::Sqrt(hn::Mul(spread, half));
    const Floats brightness = hn::Mul(hn::MulAdd(chroma, splat(1.75F), hn::Add(hn::Add(r, g), b)), splat(1.F / 3));

    const Floats x = hn::Mul(hn::Sub(saturation(r, g, b), splat(0.4F)), splat(5));
    const Floats rest = hn::Max(hn::NegMulAdd(hn::Abs(x), half, one), hn::Zero(df));
    const Floats sigmoid = hn::MulAdd(hn::CopySign(hn::NegMulAdd(rest, rest, one), x), half, half);

    // The glow is at full strength below two thirds of `middle`, and falls to zero at twice `middle`.
    const Floats floored = atLeast(brightness, splat(glow.middle * 2 / 3));
    const Floats amount = hn::Max(hn::Sub(hn::Div(splat(glow.middle), floored), half), hn::Zero(df));
    const Floats added = hn::Mul(hn::Mul(sigmoid, splat(glow.gain)), amount);
    scaleBy(hn::Add(one, hn::IfThenElseZero(hn::Gt(added, hn::Zero(df)), added)), r, g, b);
  });
}

void applyRedModifier(Tile& tile) {
  // Hues up to 67.5° from red are affected. Measuring from the middle of that span lets the arctangent use a short
  // polynomial.
  constexpr float kQuarterWidth = 33.75F * std::numbers::pi_v<float> / 180;
  constexpr float kTangent = 0.668178638F;
  mapColors(tile, [](Floats& r, Floats& g, Floats& b) HWY_ATTR {
    const Floats x = hn::Sub(hn::Add(r, r), hn::Add(g, b));
    const Floats y = hn::Mul(hn::Abs(hn::Sub(g, b)), splat(std::numbers::sqrt3_v<float>));
    const Floats run = hn::MulAdd(y, splat(kTangent), x);
    const Floats t = hn::Div(hn::NegMulAdd(x, splat(kTangent), y), run);
    const auto touched = hn::And(hn::Gt(run, hn::Zero(df)), hn::Lt(t, splat(kTangent)));
    if (hn::AllFalse(df, touched)) return;
    const Floats angle = hn::Mul(t, polynomial(square(t), -0.0314764075F, 0.0852710371F, -0.136772774F, 0.199268576F,
                                               -0.333294805F, 0.999999415F));

    // The weight is a cubic B-spline of the distance from red, in quarters of the whole width, scaled to peak at 1.
    const Floats u = hn::MulAdd(angle, splat(1 / kQuarterWidth), splat(1));
    const Floats left = hn::Sub(splat(2), u);
    const Floats weight = hn::IfThenElse(hn::Lt(u, splat(1)), polynomial(u, 0.75F, -1.5F, 0.F, 1.F),
                                         hn::Mul(square(left), hn::Mul(left, splat(0.25F))));
    const Floats pull = hn::Mul(hn::Mul(weight, saturation(r, g, b)), splat(1 - 0.82F));
    r = hn::IfThenElse(touched, lerp(r, splat(0.03F), pull), r);
  });
}

void applySurround(const Surround& surround, Tile& tile) {
  mapColors(tile, [surround](Floats& r, Floats& g, Floats& b) HWY_ATTR {
    const float* w = surround.weights;
    const Floats sum = hn::MulAdd(r, splat(w[0]), hn::MulAdd(g, splat(w[1]), hn::Mul(b, splat(w[2]))));
    const Floats luminance = surround.mirrored ? hn::Abs(sum) : sum;
    scaleBy(exp2(hn::Mul(log2(atLeast(luminance, splat(surround.leastLuminance))), splat(surround.gamma - 1))), r, g,
            b);
  });
}

void applyGamutCompression(const GamutCompression& compression, Tile& tile) {
  mapColors(tile, [compression](Floats& r, Floats& g, Floats& b) HWY_ATTR {
    const Floats achromatic = largest(r, g, b);
    const Floats size = hn::Abs(achromatic);
    const auto compress = [&](Floats v, size_t c) HWY_ATTR {
      const Floats threshold = splat(compression.threshold[c]);
      const Floats excess = hn::Sub(hn::Div(hn::Sub(achromatic, v), size), threshold);
      const auto beyond = hn::Gt(excess, hn::Zero(df));
      if (hn::AllFalse(df, beyond)) return v;
      const Floats knee =
          hn::Add(pow(hn::Mul(excess, splat(1 / compression.scale[c])), splat(compression.power)), splat(1));
      const Floats distance = hn::MulAdd(excess, pow(knee, splat(-1 / compression.power)), threshold);
      const Floats compressed =
          hn::IfThenZeroElse(hn::Eq(size, hn::Zero(df)), hn::NegMulAdd(distance, size, achromatic));
      return hn::IfThenElse(beyond, compressed, v);
    };
    r = compress(r, 0);
    g = compress(g, 1);
    b = compress(b, 2);
  });
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(applyGlow);
HWY_EXPORT(applyRedModifier);
HWY_EXPORT(applySurround);
HWY_EXPORT(applyGamutCompression);

void applyGlow(const Glow& glow, Tile& tile) { HWY_DYNAMIC_DISPATCH(applyGlow)(glow, tile); }

void applyRedModifier(Tile& tile) { HWY_DYNAMIC_DISPATCH(applyRedModifier)(tile); }

void applySurround(const Surround& surround, Tile& tile) { HWY_DYNAMIC_DISPATCH(applySurround)(surround, tile); }

void applyGamutCompression(const GamutCompression& compression, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(applyGamutCompression)(compression, tile);
}

}  // namespace tristim
#endif
