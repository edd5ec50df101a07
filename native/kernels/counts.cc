#include "kernels/counts.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/counts.cc"
#include <hwy/foreach_target.h>

#include "kernels/random-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// Below this mean, counts are found by inversion. From it on, by Hörmann's transformed rejection.
constexpr float kLeastRejectionMean = 10;

// The logarithm of the Poisson probability of mean + gap, in a form that subtracts no large numbers.
HWY_INLINE Floats logPoisson(Floats mean, Floats gap) {
  const Floats count = hn::Max(mean + gap, splat(1));
  const Floats x = gap / mean;
  const Floats deviance = hn::IfThenElse(hn::Abs(x) < splat(0.03F),
                                         gap * x * exact::polynomial(x, -1.F / 20, 1.F / 12, -1.F / 6, 0.5F),
                                         count * exact::log1p(x) - gap);
  const Floats inverse = splat(1) / count;
  const Floats stirling = inverse * exact::polynomial(inverse * inverse, 1.F / 1260, -1.F / 360, 1.F / 12);
  const Floats surprise = deviance + stirling + exact::log(count * splat(2 * kPi)) * splat(0.5F);
  return hn::Neg(hn::IfThenElse(mean + gap < splat(0.5F), mean, surprise));
}

// A candidate from the hat that both distributions use, as an excess over floor(mean).
struct Candidate {
  Floats excess;
  // One over the hat's height there.
  Floats slope;
};

HWY_INLINE Candidate transformUniform(Floats u, Floats a, Floats b, Floats shift) {
  const Floats centered = u - splat(0.5F);
  const Floats inverse = splat(1) / (splat(0.5F) - hn::Abs(centered));
  return {hn::Floor(((a + a) * inverse + b) * centered + shift), a * inverse * inverse + b};
}

// W. Hörmann, "The transformed rejection method for generating Poisson random variables", 1993: PTRS.
struct Poisson {
  HWY_INLINE Floats chanceOfZero(Floats mean) const { return exact::exp(hn::Neg(mean)); }
  // The chance of k is that of k - 1, times rate(mean), times step(k).
  HWY_INLINE Floats rate(Floats mean) const { return mean; }
  float step(float k) const { return 1 / k; }

  HWY_INLINE Flags propose(Floats mean, Floats u, Floats v, Floats& excess) const {
    const Floats fraction = mean - hn::Floor(mean);
    const Floats b = hn::Sqrt(mean) * splat(2.53F) + splat(0.931F);
    const Candidate candidate = transformUniform(u, b * splat(0.02483F) - splat(0.059F), b, fraction + splat(0.43F));
    const Floats scale = splat(1.1239F) + splat(1.1328F) / (b - splat(3.4F));
    excess = candidate.excess;
    return hn::And(hn::Ge(hn::Floor(mean) + excess, splat(0)),
                   hn::Le(exact::log(v * scale / candidate.slope), logPoisson(mean, excess - fraction)));
  }
};

// W. Hörmann, "The generation of binomial random variates", 1993: BTRS.
struct Binomial {
  float trials;

  HWY_INLINE Floats chanceOfZero(Floats mean) const {
    return exact::exp(exact::log1p(mean / splat(-trials)) * splat(trials));
  }
  HWY_INLINE Floats rate(Floats mean) const { return mean / (splat(trials) - mean); }
  float step(float k) const { return std::max(trials - k + 1, 0.F) / k; }

  HWY_INLINE Flags propose(Floats mean, Floats u, Floats v, Floats& excess) const {
    const Floats fraction = mean - hn::Floor(mean);
    const Floats p = mean / splat(trials);
    const Floats spread = hn::Sqrt(mean * (splat(1) - p));
    const Floats b = spread * splat(2.53F) + splat(1.15F);
    const Floats a = b * splat(0.0248F) + p * splat(0.01F) - splat(0.0873F);
    const Candidate candidate = transformUniform(u, a, b, fraction + splat(0.5F));
    const Floats scale = (splat(2.83F) + splat(5.1F) / b) * spread;
    // But for a constant, a binomial probability is that of its hits times that of its misses, each taken as Poisson.
    const auto logWeight = [&](Floats gap) HWY_ATTR {
      return logPoisson(mean, gap) + logPoisson(splat(trials) - mean, hn::Neg(gap));
    };
    excess = candidate.excess;
    const Floats count = hn::Floor(mean) + excess;
    const Floats belowMode = logWeight(excess - fraction) - logWeight(hn::Floor(fraction + p) - fraction);
    return hn::And(hn::And(hn::Ge(count, splat(0)), hn::Le(count, splat(trials))),
                   hn::Le(exact::log(v * scale / candidate.slope), belowMode));
  }
};

template <class Distribution>
HWY_INLINE Floats invert(const Distribution& distribution, Floats mean, Floats u) {
  const Floats rate = distribution.rate(mean);
  Floats chance = distribution.chanceOfZero(mean);
  Floats count = splat(0);
  for (int k = 1;; ++k) {
    u = u - chance;
    chance = chance * rate * splat(distribution.step(static_cast<float>(k)));
    // Rounding can leave some of u over. The search then ends where the chances have become too small to draw.
    const Flags further = hn::And(u > splat(0), chance > splat(0x1p-26F));
    if (hn::AllFalse(df, further)) return count;
    count = count + hn::IfThenElseZero(further, splat(1));
    chance = hn::IfThenElseZero(further, chance);
  }
}

template <class Distribution>
HWY_INLINE void draw(const Distribution& distribution, const CountPlace& place, size_t length, Counts& counts) {
  // Positions whose candidate was rejected are packed together, so that later attempts waste no lanes.
  alignas(64) int32_t waiting[Tile::kCapacity + kLanes] = {};
  size_t waitingCount = 0;
  const Floats least = splat(kLeastRejectionMean);
  for (size_t i = 0; i < length; i += kLanes) {
    const Block block = randomBlock(place.key, countingFrom(place.pixel + i), place.channel);
    hn::Store(block.c, du, counts.spare[0] + i);
    hn::Store(block.d, du, counts.spare[1] + i);
    const Floats mean = hn::Load(df, counts.mean + i);
    const Flags small = mean < least;
    Floats excess = splat(0);
    if (!hn::AllTrue(df, small)) {
      const Flags accepted = distribution.propose(hn::Max(mean, least), uniform(block.a), fineUniform(block.b), excess);
      const auto rejected = hn::RebindMask(di, hn::Not(hn::Or(small, accepted)));
      waitingCount += hn::CompressStore(hn::BitCast(di, countingFrom(i)), rejected, di, waiting + waitingCount);
    }
    if (!hn::AllFalse(df, small)) {
      const Floats count = invert(distribution, hn::IfThenElseZero(small, mean), uniform(block.a));
      excess = hn::IfThenElse(small, count - hn::Floor(mean), excess);
    }
    hn::Store(excess, df, counts.excess + i);
  }

  for (uint32_t attempt = 1; waitingCount > 0; ++attempt) {
    const size_t total = std::exchange(waitingCount, 0);
    for (size_t i = 0; i < total; i += kLanes) {
      const auto live = hn::FirstN(di, total - i);
      const Ints at = hn::IfThenElseZero(live, hn::Load(di, waiting + i));
      const Words pixel = hn::BitCast(du, at) + hn::Set(du, static_cast<uint32_t>(place.pixel));
      const Block block = randomBlock(place.key, pixel, place.channel, attempt);
      Floats excess;
      const Flags accepted = distribution.propose(hn::Max(hn::GatherIndex(df, counts.mean, at), least),
                                                  uniform(block.a), fineUniform(block.b), excess);
      alignas(64) float drawn[kLanes];
      hn::Store(excess, df, drawn);
      for (size_t lane = 0; lane < std::min(kLanes, total - i); ++lane) counts.excess[waiting[i + lane]] = drawn[lane];
      waitingCount += hn::CompressStore(at, hn::AndNot(hn::RebindMask(di, accepted), live), di, waiting + waitingCount);
    }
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

void drawPoisson(const CountPlace& place, size_t length, Counts& counts) { HWY_DYNAMIC_DISPATCH(drawPoisson)(place, length, counts); }

void drawBinomial(const CountPlace& place, float trials, size_t length, Counts& counts) { HWY_DYNAMIC_DISPATCH(drawBinomial)(place, trials, length, counts); }

}  // namespace tristim
#endif
