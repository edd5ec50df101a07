#include "kernels/sim/counts.h"

#include <algorithm>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sim/counts.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/sim/random-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// Counts with a smaller mean are drawn by inversion, and the others by Hörmann's transformed rejection.
constexpr float kLeastRejectionMean = 10;

// Returns the log of the Poisson probability of mean + gap, in a form that avoids subtracting large numbers.
HWY_INLINE Floats logPoisson(Floats mean, Floats gap) {
  const Floats count = hn::Max(mean + gap, splat(1));
  const Floats x = gap / mean;
  const Floats deviance =
      hn::IfThenElse(hn::Abs(x) < splat(0.03F), gap * x * exact::polynomial(x, -1.F / 20, 1.F / 12, -1.F / 6, 0.5F),
                     count * exact::log1p(x) - gap);
  const Floats inverse = splat(1) / count;
  const Floats stirling = inverse * exact::polynomial(inverse * inverse, 1.F / 1260, -1.F / 360, 1.F / 12);
  const Floats surprise = deviance + stirling + exact::log(count * splat(2 * kPi)) * splat(0.5F);
  return hn::Neg(hn::IfThenElse(mean + gap < splat(0.5F), mean, surprise));
}

// The hat function for rejection sampling of both distributions, with Hörmann's names. A candidate is an excess over
// floor(mean).
struct Hat {
  Floats a, b, shift;

  HWY_INLINE Floats candidate(Floats u) const {
    return hn::Floor(((a + a) / margin(u) + b) * (u - splat(0.5F)) + shift);
  }
  // Returns the log of v times the hat's height at u. The hat's scale is `above` / `below`.
  HWY_INLINE Floats logHeight(Floats u, Floats v, Floats above, Floats below) const {
    const Floats square = margin(u) * margin(u);
    return exact::log(v * square * above / ((a + b * square) * below));
  }
  static HWY_INLINE Floats margin(Floats u) { return splat(0.5F) - hn::Abs(u - splat(0.5F)); }
};

HWY_INLINE Floats fractionOf(Floats mean) { return mean - hn::Floor(mean); }

// This is PTRS, from W. Hörmann, "The transformed rejection method for generating Poisson random variables", 1993.
struct Poisson {
  HWY_INLINE Floats chanceOfZero(Floats mean) const { return exact::exp(hn::Neg(mean)); }
  // P(k) = P(k - 1) · rate(mean) · step(k).
  HWY_INLINE Floats rate(Floats mean) const { return mean; }
  float step(float k) const { return 1 / k; }

  HWY_INLINE Hat hat(Floats mean) const {
    const Floats b = hn::Sqrt(mean) * splat(2.53F) + splat(0.931F);
    return {b * splat(0.02483F) - splat(0.059F), b, fractionOf(mean) + splat(0.43F)};
  }
  // If v is this low and u is away from the hat's ends, a candidate is accepted without the full test.
  HWY_INLINE Flags isLow(const Hat& hat, Floats v) const {
    return (splat(0.9277F) - v) * (hat.b - splat(2)) > splat(3.6224F);
  }
  HWY_INLINE Flags accepts(const Hat& hat, Floats mean, Floats u, Floats v, Floats excess) const {
    const Floats below = hat.b - splat(3.4F);
    const Floats height = hat.logHeight(u, v, below * splat(1.1239F) + splat(1.1328F), below);
    return hn::And(hn::Ge(hn::Floor(mean) + excess, splat(0)),
                   hn::Le(height, logPoisson(mean, excess - fractionOf(mean))));
  }
};

// This is BTRS, from W. Hörmann, "The generation of binomial random variates", 1993.
struct Binomial {
  float trials;

  HWY_INLINE Floats chanceOfZero(Floats mean) const {
    return exact::exp(exact::log1p(hn::Neg(chance(mean))) * splat(trials));
  }
  HWY_INLINE Floats rate(Floats mean) const { return mean / (splat(trials) - mean); }
  float step(float k) const { return std::max(trials - k + 1, 0.F) / k; }

  HWY_INLINE Hat hat(Floats mean) const {
    const Floats b = hn::Sqrt(mean * (splat(1) - chance(mean))) * splat(2.53F) + splat(1.15F);
    return {b * splat(0.0248F) + chance(mean) * splat(0.01F) - splat(0.0873F), b, fractionOf(mean) + splat(0.5F)};
  }
  HWY_INLINE Flags isLow(const Hat& hat, Floats v) const { return (splat(0.92F) - v) * hat.b > splat(4.2F); }
  HWY_INLINE Flags accepts(const Hat& hat, Floats mean, Floats u, Floats v, Floats excess) const {
    // Up to a constant, a binomial probability is the product of the Poisson probabilities of its hits and its misses.
    const Floats fraction = fractionOf(mean);
    const auto logWeight = [&](Floats gap) HWY_ATTR {
      return logPoisson(mean, gap) + logPoisson(splat(trials) - mean, hn::Neg(gap));
    };
    const Floats belowMode = logWeight(excess - fraction) - logWeight(hn::Floor(fraction + chance(mean)) - fraction);
    const Floats spread = (hat.b - splat(1.15F)) * splat(1 / 2.53F);
    const Floats height = hat.logHeight(u, v, (hat.b * splat(2.83F) + splat(5.1F)) * spread, hat.b);
    const Floats count = hn::Floor(mean) + excess;
    return hn::And(hn::And(hn::Ge(count, splat(0)), hn::Le(count, splat(trials))), hn::Le(height, belowMode));
  }

  HWY_INLINE Floats chance(Floats mean) const { return mean * splat(1 / trials); }
};

template <class Distribution>
HWY_INLINE Floats invert(const Distribution& distribution, Floats mean, Floats u) {
  const Floats rate = distribution.rate(mean);
  Floats chance = distribution.chanceOfZero(mean);
  Floats count = splat(0);
  for (int k = 1;; ++k) {
    u = u - chance;
    chance = chance * rate * splat(distribution.step(static_cast<float>(k)));
    // Rounding can leave part of u unused, so the search also ends when the probabilities become too small to draw.
    const Flags further = hn::And(u > splat(0), chance > splat(0x1p-26F));
    if (hn::AllFalse(df, further)) return count;
    count = count + hn::IfThenElseZero(further, splat(1));
    chance = hn::IfThenElseZero(further, chance);
  }
}

// Positions in a tile that need more work, packed together so that the work wastes no lanes.
class Positions {
 public:
  HWY_INLINE void add(Ints at, Flags chosen) {
    hn::StoreU(hn::Compress(at, hn::RebindMask(di, chosen)), di, items_ + count_);
    count_ += hn::CountTrue(df, chosen);
  }
  bool empty() const { return count_ == 0; }

  // Empties the list by calling visit(positions, mask of valid lanes). `visit` may add some of them again.
  template <class Visit>
  HWY_INLINE void drain(Visit visit) {
    const size_t total = std::exchange(count_, 0);
    for (size_t i = 0; i < total; i += kLanes) {
      const auto live = hn::FirstN(di, total - i);
      // Spare lanes repeat the first lane, so they store the same correct value.
      visit(hn::IfThenElse(live, hn::Load(di, items_ + i), hn::Set(di, items_[i])), hn::RebindMask(df, live));
    }
  }

 private:
  alignas(64) int32_t items_[Tile::kCapacity + kLanes] = {};
  size_t count_ = 0;
};

// Each stage is a short loop of its own, whose iterations the processor can overlap.
template <class Distribution>
HWY_INLINE void draw(Distribution distribution, CountPlace place, size_t length, Counts& counts) {
  alignas(64) float us[Tile::kCapacity];
  alignas(64) float vs[Tile::kCapacity];
  for (size_t i = 0; i < length; i += kLanes) {
    const Block block = randomBlock(place.key, countingFrom(place.pixel + i), place.channel);
    hn::Store(uniform(block.a), df, us + i);
    hn::Store(fineUniform(block.b), df, vs + i);
    hn::Store(block.c, du, counts.spare[0] + i);
    hn::Store(block.d, du, counts.spare[1] + i);
  }

  Positions doubtful;
  const Floats least = splat(kLeastRejectionMean);
  for (size_t i = 0; i < length; i += kLanes) {
    const Floats mean = hn::Load(df, counts.mean + i);
    const Floats u = hn::Load(df, us + i);
    const Flags small = mean < least;
    Floats excess = splat(0);
    if (!hn::AllTrue(df, small)) {
      const Hat hat = distribution.hat(hn::Max(mean, least));
      const Flags certain = hn::And(Hat::margin(u) > splat(0.07F), distribution.isLow(hat, hn::Load(df, vs + i)));
      doubtful.add(hn::BitCast(di, countingFrom(i)), hn::Not(hn::Or(small, certain)));
      excess = hat.candidate(u);
    }
    if (!hn::AllFalse(df, small))
      excess =
          hn::IfThenElse(small, invert(distribution, hn::IfThenElseZero(small, mean), u) - hn::Floor(mean), excess);
    hn::Store(excess, df, counts.excess + i);
  }

  Positions rejected;
  doubtful.drain([&](Ints at, Flags live) HWY_ATTR {
    const Floats mean = hn::GatherIndex(df, counts.mean, at);
    const Floats u = hn::GatherIndex(df, us, at);
    const Hat hat = distribution.hat(mean);
    rejected.add(at,
                 hn::AndNot(distribution.accepts(hat, mean, u, hn::GatherIndex(df, vs, at), hat.candidate(u)), live));
  });

  for (uint32_t attempt = 1; !rejected.empty(); ++attempt) {
    rejected.drain([&](Ints at, Flags live) HWY_ATTR {
      const Words pixel = hn::BitCast(du, at) + hn::Set(du, static_cast<uint32_t>(place.pixel));
      const Block block = randomBlock(place.key, pixel, place.channel, attempt);
      const Floats mean = hn::GatherIndex(df, counts.mean, at);
      const Floats u = uniform(block.a);
      const Hat hat = distribution.hat(mean);
      const Floats excess = hat.candidate(u);
      hn::ScatterIndex(excess, df, counts.excess, at);
      rejected.add(at, hn::AndNot(distribution.accepts(hat, mean, u, fineUniform(block.b), excess), live));
    });
  }
}

}  // namespace

void drawPoisson(const CountPlace& place, size_t length, Counts& counts) { draw(Poisson{}, place, length, counts); }

void drawBinomial(const CountPlace& place, float trials, size_t length, Counts& counts) {
  draw(Binomial{trials}, place, length, counts);
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(drawPoisson);
HWY_EXPORT(drawBinomial);

void drawPoisson(const CountPlace& place, size_t length, Counts& counts) {
  HWY_DYNAMIC_DISPATCH(drawPoisson)(place, length, counts);
}

void drawBinomial(const CountPlace& place, float trials, size_t length, Counts& counts) {
  HWY_DYNAMIC_DISPATCH(drawBinomial)(place, trials, length, counts);
}

}  // namespace tristim
#endif
