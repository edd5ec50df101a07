// Wide holds four vectors that act as one number, with ordinary operators. A long formula on one vector waits for each
// result in turn, whereas four give the processor independent work to overlap. This file is included once for each SIMD
// target.
#if defined(TRISTIM_KERNELS_WIDE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TRISTIM_KERNELS_WIDE_INL_H
#undef TRISTIM_KERNELS_WIDE_INL_H
#else
#define TRISTIM_KERNELS_WIDE_INL_H
#endif

#include <cmath>

#include "kernels/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE::wide {

constexpr size_t kParts = 4;
constexpr size_t kWideLanes = kParts * kLanes;

struct Wide {
  Wide() = default;
  // This constructor is implicit, so that formulas can use plain constants.
  HWY_INLINE Wide(float value) : Wide(splat(value), splat(value), splat(value), splat(value)) {}
  HWY_INLINE Wide(Floats a, Floats b, Floats c, Floats d) : part{a, b, c, d} {}

  Floats part[kParts];
};

struct WideMask {
  hn::Mask<FloatTag> part[kParts];
};

// Applies a function of vectors to each part of its arguments.
template <class Result = Wide, class Function, class... Arguments>
HWY_INLINE Result each(Function function, const Arguments&... arguments) {
  return Result{function(arguments.part[0]...), function(arguments.part[1]...), function(arguments.part[2]...),
                function(arguments.part[3]...)};
}

HWY_INLINE Wide load(const float* from) {
  return {hn::Load(df, from), hn::Load(df, from + kLanes), hn::Load(df, from + 2 * kLanes),
          hn::Load(df, from + 3 * kLanes)};
}

HWY_INLINE void store(const Wide& value, float* to) {
  for (size_t i = 0; i < kParts; ++i) hn::Store(value.part[i], df, to + i * kLanes);
}

HWY_INLINE Wide operator+(const Wide& a, const Wide& b) {
  return each([](auto... v) HWY_ATTR { return hn::Add(v...); }, a, b);
}

HWY_INLINE Wide operator-(const Wide& a, const Wide& b) {
  return each([](auto... v) HWY_ATTR { return hn::Sub(v...); }, a, b);
}

HWY_INLINE Wide operator*(const Wide& a, const Wide& b) {
  return each([](auto... v) HWY_ATTR { return hn::Mul(v...); }, a, b);
}

HWY_INLINE Wide operator/(const Wide& a, const Wide& b) {
  return each([](auto... v) HWY_ATTR { return hn::Div(v...); }, a, b);
}

HWY_INLINE Wide operator-(const Wide& a) {
  return each([](auto... v) HWY_ATTR { return hn::Neg(v...); }, a);
}

HWY_INLINE WideMask operator<(const Wide& a, const Wide& b) {
  return each<WideMask>([](auto... v) HWY_ATTR { return hn::Lt(v...); }, a, b);
}

HWY_INLINE WideMask operator>(const Wide& a, const Wide& b) { return b < a; }

HWY_INLINE WideMask operator&(const WideMask& a, const WideMask& b) {
  return each<WideMask>([](auto... v) HWY_ATTR { return hn::And(v...); }, a, b);
}

HWY_INLINE Wide select(const WideMask& mask, const Wide& yes, const Wide& no) {
  return each([](auto... v) HWY_ATTR { return hn::IfThenElse(v...); }, mask, yes, no);
}

HWY_INLINE Wide mulAdd(const Wide& a, const Wide& b, const Wide& c) {
  return each([](auto... v) HWY_ATTR { return hn::MulAdd(v...); }, a, b, c);
}

// Where `a` is NaN, these two give `b`.
HWY_INLINE Wide lesser(const Wide& a, const Wide& b) {
  return each([](auto... v) HWY_ATTR { return atMost(v...); }, a, b);
}

HWY_INLINE Wide greater(const Wide& a, const Wide& b) {
  return each([](auto... v) HWY_ATTR { return atLeast(v...); }, a, b);
}

HWY_INLINE Wide absolute(const Wide& a) {
  return each([](auto... v) HWY_ATTR { return hn::Abs(v...); }, a);
}

HWY_INLINE Wide withSign(const Wide& size, const Wide& sign) {
  return each([](auto... v) HWY_ATTR { return hn::CopySignToAbs(v...); }, size, sign);
}

HWY_INLINE Wide squareRoot(const Wide& a) {
  return each([](auto... v) HWY_ATTR { return hn::Sqrt(v...); }, a);
}

HWY_INLINE Wide roundDown(const Wide& a) {
  return each([](auto... v) HWY_ATTR { return hn::Floor(v...); }, a);
}

// These use the polynomials of log2 and exp2 in math-inl.h, summed in pairs to halve the dependency chain. They have no
// guards against infinity or overflow.
HWY_INLINE Floats pairedLog2(Floats x) {
  constexpr int32_t kSqrtHalfBits = 0x3F3504F3;
  const Ints bits = hn::BitCast(di, x);
  const Ints exponent = hn::ShiftRight<23>(hn::Sub(bits, hn::Set(di, kSqrtHalfBits)));
  const Floats f = hn::Sub(hn::BitCast(df, hn::Sub(bits, hn::ShiftLeft<23>(exponent))), splat(1));
  const Floats square = hn::Mul(f, f);
  const Floats high =
      hn::MulAdd(polynomial(f, -0.145744364F, 0.236890336F), square, polynomial(f, -0.25006906F, 0.286707462F));
  const Floats low =
      hn::MulAdd(polynomial(f, -0.360087215F, 0.480939445F), square, polynomial(f, -0.721357149F, 1.44269477F));
  return hn::MulAdd(f, hn::MulAdd(high, hn::Mul(square, square), low), hn::ConvertTo(df, exponent));
}

HWY_INLINE Floats pairedExp2(Floats x) {
  const Floats shifter = splat(0x1.8p23F + 127);
  const Floats bounded = hn::Max(splat(-127), x);
  const Floats shifted = hn::Add(bounded, shifter);
  const Floats f = hn::Sub(bounded, hn::Sub(shifted, shifter));
  const Floats square = hn::Mul(f, f);
  const Floats high =
      hn::MulAdd(polynomial(f, 0.00132647269F, 0.00967151266F), square, polynomial(f, 0.0555073374F, 0.240222421F));
  const Floats scale = hn::BitCast(df, hn::ShiftLeft<23>(hn::BitCast(di, shifted)));
  return hn::Mul(hn::MulAdd(high, square, polynomial(f, 0.693146978F, 1.F)), scale);
}

HWY_INLINE Wide stops(const Wide& a) {
  return each([](Floats v) HWY_ATTR { return pairedLog2(v); }, a);
}

// Gives 0 unless the base is positive. The result must fit in a float.
HWY_INLINE Wide power(const Wide& base, const Wide& exponent) {
  const auto raise = [](Floats v, Floats log)
                         HWY_ATTR { return hn::IfThenElseZero(hn::Ge(v, splat(kLeastNormal)), pairedExp2(log)); };
  return each(raise, base, stops(base) * exponent);
}

// These overloads for double let the same formulas compute a kernel's tables.
HWY_INLINE double select(bool condition, double yes, double no) { return condition ? yes : no; }
HWY_INLINE double mulAdd(double a, double b, double c) { return a * b + c; }
HWY_INLINE double lesser(double a, double b) { return a < b ? a : b; }
HWY_INLINE double greater(double a, double b) { return a > b ? a : b; }
HWY_INLINE double absolute(double a) { return std::abs(a); }
HWY_INLINE double withSign(double size, double sign) { return std::copysign(size, sign); }
HWY_INLINE double squareRoot(double a) { return std::sqrt(a); }
HWY_INLINE double stops(double a) { return std::log2(a); }
HWY_INLINE double power(double base, double exponent) { return base > 0 ? std::pow(base, exponent) : 0; }

}  // namespace tristim::HWY_NAMESPACE::wide
HWY_AFTER_NAMESPACE();

#endif
