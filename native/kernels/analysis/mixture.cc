#include "kernels/analysis/mixture.h"

#include <numbers>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/analysis/mixture.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// The sum is kept relative to its largest term. Otherwise colours far from every component would underflow.
HWY_INLINE Floats log2Density(std::span<const Gaussian> mixture, Floats r, Floats g, Floats b) {
  Floats greatest = splat(-1e30F);
  Floats sum = splat(1);
  for (const auto& [log2Peak, mean, w] : mixture) {
    const Floats dr = hn::Sub(r, splat(mean[0])), dg = hn::Sub(g, splat(mean[1])), db = hn::Sub(b, splat(mean[2]));
    const Floats x = hn::Mul(dr, splat(w[0]));
    const Floats y = hn::MulAdd(dr, splat(w[1]), hn::Mul(dg, splat(w[2])));
    const Floats z = hn::MulAdd(dr, splat(w[3]), hn::MulAdd(dg, splat(w[4]), hn::Mul(db, splat(w[5]))));
    const Floats term = hn::NegMulAdd(x, x, hn::NegMulAdd(y, y, hn::NegMulAdd(z, z, splat(log2Peak))));
    const Floats ratio = exp2(atLeast(hn::Neg(hn::Abs(hn::Sub(term, greatest))), splat(-60)));
    sum = hn::IfThenElse(hn::Gt(term, greatest), hn::MulAdd(sum, ratio, splat(1)), hn::Add(sum, ratio));
    greatest = atLeast(term, greatest);
  }
  return hn::Add(greatest, log2(sum));
}

}  // namespace

void logLikelihoodRatio(const Tile& tile, std::span<const Gaussian> first, std::span<const Gaussian> second,
                        float* out) {
  for (size_t i = 0; i < tile.paddedCount(); i += kLanes) {
    const Floats r = hn::Load(df, tile.plane[0] + i), g = hn::Load(df, tile.plane[1] + i),
                 b = hn::Load(df, tile.plane[2] + i);
    const Floats bits = hn::Sub(log2Density(first, r, g, b), log2Density(second, r, g, b));
    hn::StoreU(hn::Mul(bits, splat(std::numbers::ln2_v<float>)), df, out + i);
  }
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(logLikelihoodRatio);

void logLikelihoodRatio(const Tile& tile, std::span<const Gaussian> first, std::span<const Gaussian> second,
                        float* out) {
  HWY_DYNAMIC_DISPATCH(logLikelihoodRatio)(tile, first, second, out);
}

}  // namespace tristim
#endif
