// Defines logarithms and powers on vectors, and loops over a tile. This file is included once for each SIMD target.
#if defined(TRISTIM_KERNELS_MATH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TRISTIM_KERNELS_MATH_INL_H
#undef TRISTIM_KERNELS_MATH_INL_H
#else
#define TRISTIM_KERNELS_MATH_INL_H
#endif

#include <hwy/cache_control.h>

#include <limits>

#include "core/tile.h"
#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {

constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr float kLeastNormal = std::numeric_limits<float>::min();

// The coefficients go from the highest power down.
template <class... Rest>
HWY_INLINE Floats polynomial(Floats x, float highest, Rest... rest) {
  Floats sum = splat(highest);
  ((sum = hn::MulAdd(sum, x, splat(rest))), ...);
  return sum;
}

// Highway's own Log and Exp divide, and handle cases that colour never needs, at twice the cost. The polynomials
// here are minimax fits, good to about one unit in the last place; log2(1) and exp2(0) are exact.

// x must lie between the smallest normal float and infinity.
HWY_INLINE Floats log2(Floats x) {
  constexpr int32_t kSqrtHalfBits = 0x3F3504F3;
  const Ints bits = hn::BitCast(di, x);
  const Ints exponent = hn::ShiftRight<23>(hn::Sub(bits, hn::Set(di, kSqrtHalfBits)));
  const Floats f = hn::Sub(hn::BitCast(df, hn::Sub(bits, hn::ShiftLeft<23>(exponent))), splat(1));
  const Floats ratio = polynomial(f, -0.145744364F, 0.236890336F, -0.25006906F, 0.286707462F, -0.360087215F,
                                  0.480939445F, -0.721357149F, 1.44269477F);
  return hn::IfThenElse(hn::Lt(x, splat(kInfinity)), hn::MulAdd(f, ratio, hn::ConvertTo(df, exponent)), x);
}

// Returns 0 or infinity if the result is below or above the range of normal floats.
HWY_INLINE Floats exp2(Floats x) {
  // Adding this leaves the nearest integer, plus the exponent's bias, in the low bits.
  const Floats shifter = splat(0x1.8p23F + 127);
  const Floats bounded = hn::Min(splat(128), hn::Max(splat(-127), x));
  const Floats shifted = hn::Add(bounded, shifter);
  const Floats f = hn::Sub(bounded, hn::Sub(shifted, shifter));
  const Floats scale = hn::BitCast(df, hn::ShiftLeft<23>(hn::BitCast(di, shifted)));
  return hn::Mul(polynomial(f, 0.00132647269F, 0.00967151266F, 0.0555073374F, 0.240222421F, 0.693146978F, 1.F), scale);
}

// Gives 0 where x is negative, zero, subnormal or NaN.
HWY_INLINE Floats pow(Floats x, Floats y) {
  return hn::IfThenElseZero(hn::Ge(x, splat(kLeastNormal)), exp2(hn::Mul(log2(x), y)));
}

HWY_INLINE Floats lerp(Floats a, Floats b, Floats t) { return hn::MulAdd(hn::Sub(b, a), t, a); }

// Prefetches the part of the next tile's memory that corresponds to the vector at `i` in this tile.
HWY_INLINE void prefetchUpcoming(const Tile& tile, size_t i) {
  for (const Tile::Upcoming& range : tile.upcoming) {
    for (size_t offset = i * range.pixelBytes; offset < (i + kLanes) * range.pixelBytes; offset += 64) {
      hwy::Prefetch(reinterpret_cast<const uint8_t*>(range.address + offset));  // NOLINT(performance-no-int-to-ptr)
    }
  }
}

// Replaces each vector v of a plane by map(v).
template <class Map>
HWY_INLINE void mapPlane(Tile& tile, size_t channel, Map map) {
  float* HWY_RESTRICT plane = tile.plane[channel];
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes)
    hn::Store(map(hn::Load(df, plane + i)), df, plane + i);
}

// Calls change(r, g, b) on each vector of pixels, and stores the modified values.
template <class Change>
HWY_INLINE void mapColors(Tile& tile, Change change) {
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    Floats r = hn::Load(df, tile.plane[0] + i);
    Floats g = hn::Load(df, tile.plane[1] + i);
    Floats b = hn::Load(df, tile.plane[2] + i);
    change(r, g, b);
    hn::Store(r, df, tile.plane[0] + i);
    hn::Store(g, df, tile.plane[1] + i);
    hn::Store(b, df, tile.plane[2] + i);
  }
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
