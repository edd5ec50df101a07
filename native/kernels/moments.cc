#include "kernels/moments.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/moments.cc"
#include <hwy/foreach_target.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

using DoubleTag = hn::ScalableTag<double>;
using Doubles = hn::Vec<DoubleTag>;
constexpr DoubleTag dd;

// Unless kCareful, every pixel must be finite and the count a multiple of the vector's width.
template <bool kCareful>
Moments measure(const Tile& tile) {
  const hn::Rebind<float, DoubleTag> half;
  double pivot[3];
  Doubles sum[3], product[3][3];
  for (size_t c = 0; c < 3; ++c) {
    pivot[c] = std::isfinite(tile.plane[c][0]) ? tile.plane[c][0] : 0;
    sum[c] = product[c][0] = product[c][1] = product[c][2] = hn::Zero(dd);
  }
  size_t count = kCareful ? 0 : tile.count;
  for (size_t i = 0; i < tile.count; i += hn::Lanes(dd)) {
    Doubles v[3];
    for (size_t c = 0; c < 3; ++c)
      v[c] = hn::Sub(hn::PromoteTo(dd, hn::Load(half, tile.plane[c] + i)), hn::Set(dd, pivot[c]));
    if constexpr (kCareful) {
      const auto counts = hn::And(hn::FirstN(dd, tile.count - i), hn::IsFinite(hn::Add(hn::Add(v[0], v[1]), v[2])));
      count += hn::CountTrue(dd, counts);
      for (Doubles& channel : v) channel = hn::IfThenElseZero(counts, channel);
    }
    for (size_t c = 0; c < 3; ++c) {
      sum[c] = hn::Add(sum[c], v[c]);
      for (size_t k = 0; k <= c; ++k) product[c][k] = hn::MulAdd(v[c], v[k], product[c][k]);
    }
  }

  Moments moments;
  if (count == 0) return moments;
  moments.count = static_cast<double>(count);
  double total[3];
  for (size_t c = 0; c < 3; ++c) {
    total[c] = hn::GetLane(hn::SumOfLanes(dd, sum[c]));
    const double shift = total[c] / moments.count;
    moments.mean[c] = pivot[c] + shift;
    for (size_t k = 0; k <= c; ++k) {
      moments.scatter[c][k] = moments.scatter[k][c] = hn::GetLane(hn::SumOfLanes(dd, product[c][k])) - shift * total[k];
    }
  }
  return moments;
}

}  // namespace

Moments momentsOf(const Tile& tile) {
  if (tile.count % Tile::kPadding == 0) {
    const Moments moments = measure<false>(tile);
    if (std::isfinite(moments.mean[0] + moments.mean[1] + moments.mean[2])) return moments;
  }
  return measure<true>(tile);
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(momentsOf);

Moments momentsOf(const Tile& tile) { return HWY_DYNAMIC_DISPATCH(momentsOf)(tile); }

}  // namespace tristim
#endif
