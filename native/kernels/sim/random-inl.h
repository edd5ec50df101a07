// Generates random numbers on vectors, and shapes their distributions. This file is included once for each SIMD target.
// Unlike math-inl.h it uses no fused multiply-add, so a seed gives the same bits on every instruction set.
#if defined(TRISTIM_KERNELS_RANDOM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TRISTIM_KERNELS_RANDOM_INL_H
#undef TRISTIM_KERNELS_RANDOM_INL_H
#else
#define TRISTIM_KERNELS_RANDOM_INL_H
#endif

#include <array>
#include <numbers>
#include <utility>

#include "kernels/samples-inl.h"
#include "kernels/sim/random.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {

using WordTag = hn::RebindToUnsigned<FloatTag>;
using Words = hn::Vec<WordTag>;
using Flags = hn::Mask<FloatTag>;
constexpr WordTag du;
constexpr float kPi = std::numbers::pi_v<float>;

namespace exact {

// Uses Estrin's scheme, which has a short dependency chain. It pairs the terms, and recurses in x squared.
template <size_t kCount>
HWY_INLINE Floats foldTerms(Floats x, const Floats (&terms)[kCount]) {
  if constexpr (kCount == 1) {
    return terms[0];
  } else {
    constexpr size_t kOdd = kCount % 2;
    Floats pairs[kCount / 2 + kOdd] = {terms[0]};
    for (size_t i = kOdd; i < kCount; i += 2) pairs[i / 2 + kOdd] = terms[i] * x + terms[i + 1];
    return foldTerms(x * x, pairs);
  }
}

// The coefficients go from the highest power down.
template <class... Coefficients>
HWY_INLINE Floats polynomial(Floats x, Coefficients... coefficients) {
  const Floats terms[] = {splat(coefficients)...};
  return foldTerms(x, terms);
}

// The natural logarithm of a positive, normal float.
HWY_INLINE Floats log(Floats x) {
  constexpr int32_t kSqrtHalfBits = 0x3F3504F3;
  const Ints bits = hn::BitCast(di, x);
  const Ints exponent = hn::ShiftRight<23>(bits - hn::Set(di, kSqrtHalfBits));
  const Floats f = hn::BitCast(df, bits - hn::ShiftLeft<23>(exponent)) - splat(1);
  const Floats ratio = polynomial(f, -0.145744364F, 0.236890336F, -0.25006906F, 0.286707462F, -0.360087215F,
                                  0.480939445F, -0.721357149F, 1.44269477F);
  return (f * ratio + hn::ConvertTo(df, exponent)) * splat(std::numbers::ln2_v<float>);
}

// Returns log(1 + x), corrected for the rounding error of the sum.
HWY_INLINE Floats log1p(Floats x) {
  const Floats sum = splat(1) + x;
  return log(sum) + (x - (sum - splat(1))) / sum;
}

HWY_INLINE Floats exp(Floats x) {
  // Adding this leaves the nearest integer, plus the exponent's bias, in the low bits.
  const Floats shifter = splat(0x1.8p23F + 127);
  const Floats power = clamp(x * splat(std::numbers::log2e_v<float>), splat(-127), splat(127));
  const Floats shifted = power + shifter;
  const Floats f = power - (shifted - shifter);
  return polynomial(f, 0.00132647269F, 0.00967151266F, 0.0555073374F, 0.240222421F, 0.693146978F, 1.F) *
         hn::BitCast(df, hn::ShiftLeft<23>(hn::BitCast(di, shifted)));
}

// Uses a Taylor series, so the angle must be within a quarter turn of 0.
HWY_INLINE Floats sin(Floats x) {
  return x * polynomial(x * x, -1.F / 39916800, 1.F / 362880, -1.F / 5040, 1.F / 120, -1.F / 6, 1.F);
}

// These follow IEC 61966-2-1, and continue above 1.
HWY_INLINE Floats decodeSrgb(Floats v) {
  const Floats curve = exp(log((v + splat(0.055F)) * splat(1 / 1.055F)) * splat(2.4F));
  return hn::IfThenElse(v < splat(0.04045F), v * splat(1 / 12.92F), curve);
}

HWY_INLINE Floats encodeSrgb(Floats v) {
  const Floats curve = (exp(log(v) * splat(1 / 2.4F)) - splat(1)) * splat(1.055F) + splat(1);
  return hn::IfThenElse(v < splat(0.0031308F), v * splat(12.92F), curve);
}

}  // namespace exact

// Four random words for each lane.
struct Block {
  Words a, b, c, d;
};

template <size_t kRound>
HWY_INLINE void threefryRound(Block& x, const std::array<uint32_t, 5>& keys) {
  constexpr int kRotations[8][2] = {{10, 26}, {11, 21}, {13, 27}, {23, 5}, {6, 20}, {17, 11}, {25, 10}, {18, 20}};
  Words& first = kRound % 2 == 0 ? x.b : x.d;
  Words& second = kRound % 2 == 0 ? x.d : x.b;
  x.a = x.a + first;
  first = hn::RotateRight<32 - kRotations[kRound % 8][0]>(first) ^ x.a;
  x.c = x.c + second;
  second = hn::RotateRight<32 - kRotations[kRound % 8][1]>(second) ^ x.c;
  if constexpr (kRound % 4 == 3) {
    constexpr uint32_t kTurn = kRound / 4 + 1;
    x.a = x.a + hn::Set(du, keys[kTurn % 5]);
    x.b = x.b + hn::Set(du, keys[(kTurn + 1) % 5]);
    x.c = x.c + hn::Set(du, keys[(kTurn + 2) % 5]);
    x.d = x.d + hn::Set(du, keys[(kTurn + 3) % 5] + kTurn);
  }
}

template <size_t... kRounds>
HWY_INLINE void threefryRounds(Block& x, const std::array<uint32_t, 5>& keys, std::index_sequence<kRounds...> /*all*/) {
  (threefryRound<kRounds>(x, keys), ...);
}

// Returns Threefry-4x32-20 of the counter (index, part, attempt, 0). See Salmon et al., "Parallel random numbers: as
// easy as 1, 2, 3", 2011.
HWY_INLINE Block randomBlock(const RandomKey& key, Words index, uint32_t part = 0, uint32_t attempt = 0) {
  const auto low = static_cast<uint32_t>(key.seed);
  const auto high = static_cast<uint32_t>(key.seed >> 32);
  const auto use = static_cast<uint32_t>(key.use);
  const std::array<uint32_t, 5> keys{low, high, key.frame, use, 0x1BD11BDA ^ low ^ high ^ key.frame ^ use};
  Block x{index + hn::Set(du, low), hn::Set(du, part + high), hn::Set(du, attempt + key.frame), hn::Set(du, use)};
  threefryRounds(x, keys, std::make_index_sequence<20>());
  return x;
}

HWY_INLINE Words countingFrom(size_t first) { return hn::Iota(du, 0) + hn::Set(du, static_cast<uint32_t>(first)); }

// Returns evenly spaced values strictly between 0 and 1.
HWY_INLINE Floats uniform(Words word) {
  return hn::ConvertTo(df, hn::BitCast(di, hn::ShiftRight<8>(word) | hn::Set(du, 1))) * splat(0x1p-24F);
}

// Returns values in (0, 1], with steps of 2^-31 near 0, where rare events are decided.
HWY_INLINE Floats fineUniform(Words word) {
  return (hn::ConvertTo(df, hn::BitCast(di, hn::ShiftRight<1>(word))) + splat(0.5F)) * splat(0x1p-31F);
}

// Box and Muller's transform gives two independent standard normals. The compiler drops one that is not used.
struct Normals {
  Floats first, second;
};

HWY_INLINE Normals normals(Words radial, Words angular) {
  const Floats radius = hn::Sqrt(exact::log(fineUniform(radial)) * splat(-2));
  const Floats angle = (uniform(angular) - splat(0.5F)) * splat(kPi);
  const Floats side = hn::BitCast(df, hn::ShiftLeft<31>(angular));
  return {radius * exact::sin(angle), hn::Xor(radius * exact::sin(splat(kPi / 2) - hn::Abs(angle)), side)};
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
