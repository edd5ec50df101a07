#include "kernels/transform/wrappers.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/transform/wrappers.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// A step is this fraction of the domain, which is one cell of a 17³ LUT. It is long enough to average out rounded
// entries, and short enough to lie within a flat shoulder.
constexpr float kStep = 1.F / 16;
// Infinity is taken to be this many steps away, so that a flat LUT gives no NaN for it.
constexpr float kMostSteps = 1e30F;

HWY_INLINE Floats load(const Tile& tile, size_t channel, size_t i) { return hn::Load(df, tile.plane[channel] + i); }

// Replaces each vector v of the first planes by map(v, channel, i).
template <class Map>
HWY_INLINE void mapPlanes(Tile& tile, size_t planes, Map map) {
  for (size_t c = 0; c < planes; ++c) {
    for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes)
      hn::Store(map(load(tile, c, i), c, i), df, tile.plane[c] + i);
  }
}

}  // namespace

void mixWithOriginal(const Tile& original, float amount, Tile& tile) {
  mapPlanes(tile, 4, [&](Floats after, size_t c, size_t i) HWY_ATTR {
    const Floats before = load(original, c, i);
    const Floats mixed = hn::MulAdd(before, splat(1 - amount), hn::Mul(after, splat(amount)));
    return hn::IfThenElse(hn::Eq(before, after), after, mixed);
  });
}

bool isInside(const Domain& domain, const Tile& tile) {
  Floats least[3];
  Floats most[3];
  for (size_t c = 0; c < 3; ++c) least[c] = most[c] = splat(domain.low[c]);
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    for (size_t c = 0; c < 3; ++c) {
      least[c] = atMost(load(tile, c, i), least[c]);
      most[c] = atLeast(load(tile, c, i), most[c]);
    }
  }
  for (size_t c = 0; c < 3; ++c) {
    if (!hn::AllFalse(df, hn::Or(hn::Lt(least[c], splat(domain.low[c])), hn::Gt(most[c], splat(domain.high[c])))))
      return false;
  }
  return true;
}

void placeProbes(const Domain& domain, bool mixesColors, Tile& tile, SlopeProbes& probes) {
  float step[3];
  for (size_t c = 0; c < 3; ++c) step[c] = kStep * (domain.high[c] - domain.low[c]);
  const float perStep[3] = {1 / step[0], 1 / step[1], 1 / step[2]};
  probes.inward.count = tile.count;
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    Floats edge[3];
    Floats excess[3];
    for (size_t c = 0; c < 3; ++c) {
      const Floats x = load(tile, c, i);
      const auto outside = hn::Or(hn::Lt(x, splat(domain.low[c])), hn::Gt(x, splat(domain.high[c])));
      edge[c] = hn::IfThenElse(outside, clamp(x, splat(domain.low[c]), splat(domain.high[c])), x);
      const Floats steps = hn::Mul(hn::Sub(x, edge[c]), splat(perStep[c]));
      excess[c] = hn::IfThenElseZero(outside, clamp(steps, splat(-kMostSteps), splat(kMostSteps)));
    }
    const Floats farthest = hn::Max(hn::Max(hn::Abs(excess[0]), hn::Abs(excess[1])), hn::Abs(excess[2]));
    for (size_t c = 0; c < 3; ++c) {
      const Floats steps = mixesColors ? farthest : hn::Abs(excess[c]);
      const Floats direction = hn::Div(excess[c], hn::Max(steps, splat(kLeastNormal)));
      hn::Store(edge[c], df, tile.plane[c] + i);
      hn::Store(hn::NegMulAdd(direction, splat(step[c]), edge[c]), df, probes.inward.plane[c] + i);
      hn::Store(steps, df, probes.steps.plane[c] + i);
    }
    hn::Store(load(tile, 3, i), df, probes.inward.plane[3] + i);
  }
}

void continueSlopes(const SlopeProbes& probes, Tile& tile) {
  mapPlanes(tile, 3, [&](Floats edge, size_t c, size_t i) HWY_ATTR {
    const Floats steps = load(probes.steps, c, i);
    const Floats continued = hn::MulAdd(hn::Sub(edge, load(probes.inward, c, i)), steps, edge);
    return hn::IfThenElse(hn::Gt(steps, hn::Zero(df)), continued, edge);
  });
}

void replaceEqual(const Tile& expected, const Tile& replacement, Tile& tile) {
  mapPlanes(tile, 4, [&](Floats value, size_t c, size_t i) HWY_ATTR {
    return hn::IfThenElse(hn::Eq(value, load(expected, c, i)), load(replacement, c, i), value);
  });
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(mixWithOriginal);
HWY_EXPORT(isInside);
HWY_EXPORT(placeProbes);
HWY_EXPORT(continueSlopes);
HWY_EXPORT(replaceEqual);

void mixWithOriginal(const Tile& original, float amount, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(mixWithOriginal)(original, amount, tile);
}

bool isInside(const Domain& domain, const Tile& tile) { return HWY_DYNAMIC_DISPATCH(isInside)(domain, tile); }

void placeProbes(const Domain& domain, bool mixesColors, Tile& tile, SlopeProbes& probes) {
  HWY_DYNAMIC_DISPATCH(placeProbes)(domain, mixesColors, tile, probes);
}

void continueSlopes(const SlopeProbes& probes, Tile& tile) { HWY_DYNAMIC_DISPATCH(continueSlopes)(probes, tile); }

void replaceEqual(const Tile& expected, const Tile& replacement, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(replaceEqual)(expected, replacement, tile);
}

}  // namespace tristim
#endif
