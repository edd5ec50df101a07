#include "kernels/match/polyline.h"

#include <algorithm>
#include <utility>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/match/polyline.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {

void applyPolyline(const Polyline& curve, Easing easing, size_t channel, Tile& tile) {
  const float* xs = curve.x.data();
  const float* ys = curve.y.data();
  const int32_t* knotBefore = curve.knotBefore.data();
  const Floats first = splat(curve.x.front());
  const Floats last = splat(curve.x.back());
  const Floats lastCell = splat(static_cast<float>(curve.knotBefore.size() - 2));
  const Ints one = hn::Set(di, 1);
  const Ints lastKnot = hn::Set(di, static_cast<int32_t>(curve.x.size() - 1));
  mapPlane(tile, channel, [&](Floats value) HWY_ATTR {
    const Floats x = clamp(value, first, last);
    const Ints cell =
        hn::ConvertTo(di, clamp(hn::Mul(hn::Sub(x, first), splat(curve.cellsPerUnit)), hn::Zero(df), lastCell));
    Ints low = hn::GatherIndex(di, knotBefore, cell);
    Ints high = hn::GatherIndex(di, knotBefore + 1, cell);
    while (!hn::AllFalse(di, hn::Lt(low, high))) {
      const Ints middle = hn::ShiftRight<1>(hn::Add(hn::Add(low, high), one));
      const auto reached = hn::RebindMask(di, hn::Le(hn::GatherIndex(df, xs, middle), x));
      low = hn::IfThenElse(reached, middle, low);
      high = hn::IfThenElse(reached, high, hn::Sub(middle, one));
    }
    Floats y = hn::GatherIndex(df, ys, low);
    if (!curve.stepped) {
      const Ints next = hn::Min(hn::Add(low, one), lastKnot);
      const Floats left = hn::GatherIndex(df, xs, low);
      const Floats width = atLeast(hn::Sub(hn::GatherIndex(df, xs, next), left), splat(kLeastNormal));
      y = lerp(y, hn::GatherIndex(df, ys, next), hn::Div(hn::Sub(x, left), width));
    }
    if (easing.slopeBeyond != 0) y = hn::MulAdd(hn::Sub(value, x), splat(easing.slopeBeyond), y);
    return easing.strength == 1 ? y : lerp(value, y, splat(easing.strength));
  });
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

Polyline::Polyline(std::vector<float> xs, std::vector<float> ys, bool stepped)
    : x(std::move(xs)), y(std::move(ys)), stepped(stepped) {
  constexpr size_t kMostCells = size_t{1} << 18;
  const size_t cells = std::min(4 * x.size(), kMostCells);
  cellsPerUnit = static_cast<float>(cells) / std::max(x.back() - x.front(), 1e-20F);
  knotBefore.resize(cells + 1);
  for (size_t i = 1; i < x.size(); ++i) {
    // These are the same float operations as the kernel's, so that both put a knot in the same cell.
    const float place = (x[i] - x.front()) * cellsPerUnit;
    const size_t cell = place > 0 ? static_cast<size_t>(std::min(place, static_cast<float>(cells - 1))) : 0;
    knotBefore[cell + 1] = static_cast<int32_t>(i);
  }
  for (size_t cell = 1; cell <= cells; ++cell) knotBefore[cell] = std::max(knotBefore[cell], knotBefore[cell - 1]);
}

HWY_EXPORT(applyPolyline);

void applyPolyline(const Polyline& curve, Easing easing, size_t channel, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(applyPolyline)(curve, easing, channel, tile);
}

}  // namespace tristim
#endif
