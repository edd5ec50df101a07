#include "kernels/transform/curves.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/transform/curves.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

HWY_INLINE Floats along(Line line, Floats x) { return hn::MulAdd(x, splat(line.slope), splat(line.offset)); }

HWY_INLINE Floats withSignOf(Floats x, Floats value) { return hn::Xor(value, hn::And(x, hn::SignBit(df))); }

template <class Function>
HWY_INLINE void mapCurve(Curve curve, size_t channel, Tile& tile, Function function) {
  const auto evaluate = [&](Floats x) HWY_ATTR {
    const Floats curved = along(curve.after, function(along(curve.before, x)));
    return hn::IfThenElse(hn::Lt(x, splat(curve.toeEnd)), along(curve.toe, x), curved);
  };
  if (curve.mirrored)
    mapPlane(tile, channel, [&](Floats x) HWY_ATTR { return withSignOf(x, evaluate(hn::Abs(x))); });
  else
    mapPlane(tile, channel, evaluate);
}

}  // namespace

void applyPower(float exponent, Negatives negatives, size_t channel, Tile& tile) {
  const Floats y = splat(exponent);
  const Floats zero = hn::Zero(df);
  switch (negatives) {
    case Negatives::kClamp: return mapPlane(tile, channel, [&](Floats x) HWY_ATTR { return pow(x, y); });
    case Negatives::kMirror:
      return mapPlane(tile, channel, [&](Floats x) HWY_ATTR { return withSignOf(x, pow(hn::Abs(x), y)); });
    case Negatives::kPass:
      return mapPlane(tile, channel, [&](Floats x) HWY_ATTR { return hn::IfThenElse(hn::Gt(x, zero), pow(x, y), x); });
    case Negatives::kPassNumbers:
      return mapPlane(tile, channel, [&](Floats x) HWY_ATTR { return hn::IfThenElse(hn::Lt(x, zero), x, pow(x, y)); });
  }
}

void applyCurve(const Curve& curve, size_t channel, Tile& tile) {
  const Floats y = splat(curve.exponent);
  switch (curve.function) {
    case Curve::Function::kPower:
      // The toe handles all values that are not positive, so the power needs no guard, and NaN stays NaN.
      return mapCurve(curve, channel, tile, [&](Floats x) HWY_ATTR { return exp2(hn::Mul(log2(x), y)); });
    case Curve::Function::kLog2:
      return mapCurve(curve, channel, tile, [](Floats x) HWY_ATTR { return log2(atLeast(x, splat(kLeastNormal))); });
    case Curve::Function::kExp2: return mapCurve(curve, channel, tile, [](Floats x) HWY_ATTR { return exp2(x); });
  }
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(applyPower);
HWY_EXPORT(applyCurve);

void applyPower(float exponent, Negatives negatives, size_t channel, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(applyPower)(exponent, negatives, channel, tile);
}

void applyCurve(const Curve& curve, size_t channel, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(applyCurve)(curve, channel, tile);
}

}  // namespace tristim
#endif
