// Defines the formulas of ACES 2.0, for wide vectors in the kernel and for doubles while its tables are built. This
// file is included once for each SIMD target.
#if defined(TRISTIM_KERNELS_ACES2_MODEL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TRISTIM_KERNELS_ACES2_MODEL_INL_H
#undef TRISTIM_KERNELS_ACES2_MODEL_INL_H
#else
#define TRISTIM_KERNELS_ACES2_MODEL_INL_H
#endif

#include "kernels/transform/aces2.h"
#include "kernels/transform/wide-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE::wide {

// J is 100 times the achromatic signal to this power: 0.59 · (1.48 + √0.2), for a dim surround.
constexpr float kLightnessExponent = 1.13705602F;
constexpr float kConeExponent = 0.42F;
constexpr float kConeHalfway = 27.13F;
constexpr float kToneContrast = 1.15F;
constexpr float kToneFlare = 0.04F;
// The share of the cusp's M over which the two hulls are blended.
constexpr float kCuspSmoothing = 0.12F;

template <class T>
struct Triple {
  T x, y, z;
};

template <class T>
HWY_INLINE Triple<T> multiply(const Aces2Space::Matrix& m, const Triple<T>& v) {
  return {mulAdd(v.x, m[0], mulAdd(v.y, m[1], v.z * m[2])), mulAdd(v.x, m[3], mulAdd(v.y, m[4], v.z * m[5])),
          mulAdd(v.x, m[6], mulAdd(v.y, m[7], v.z * m[8]))};
}

template <class T>
HWY_INLINE T compressCone(const T& response) {
  const T raised = power(absolute(response), kConeExponent);
  return withSign(raised / (raised + kConeHalfway), response);
}

template <class T>
HWY_INLINE T expandCone(const T& compressed) {
  const T size = lesser(absolute(compressed), 0.99F);
  return withSign(power(size * kConeHalfway / (1.F - size), 1 / kConeExponent), compressed);
}

// Returns the achromatic signal A, which is 1 for a white of 100 nits, and the two colour signals, whose length is M.
template <class T>
HWY_INLINE Triple<T> opponentsOf(const Aces2Space& space, const Triple<T>& rgb) {
  const Triple<T> cones = multiply(space.toCones, rgb);
  return multiply<T>(space.toOpponents, {compressCone(cones.x), compressCone(cones.y), compressCone(cones.z)});
}

template <class T>
HWY_INLINE Triple<T> rgbOf(const Aces2Space& space, const Triple<T>& opponents) {
  const Triple<T> cones = multiply(space.fromOpponents, opponents);
  return multiply<T>(space.fromCones, {expandCone(cones.x), expandCone(cones.y), expandCone(cones.z)});
}

template <class T>
HWY_INLINE T lightnessOf(const T& achromatic) {
  return power(achromatic, kLightnessExponent) * 100.F;
}

template <class T>
HWY_INLINE T achromaticOfLightness(const T& j) {
  return power(j * 0.01F, 1 / kLightnessExponent);
}

// These convert a grey's luminance, where 1 is 100 nits, to its achromatic signal and back.
template <class T>
HWY_INLINE T achromaticOfGray(const Aces2& aces, const T& luminance) {
  return compressCone(luminance * aces.whiteResponse) * (1 / aces.compressedWhite);
}

template <class T>
HWY_INLINE T grayOf(const Aces2& aces, const T& achromatic) {
  return expandCone(achromatic * aces.compressedWhite) * (1 / aces.whiteResponse);
}

// The display's gamut at one hue.
template <class T>
struct Slice {
  HWY_INLINE Slice(const Aces2& aces, const T& j, const T& m)
      : cuspJ(j),
        cuspM(m),
        focusJ(mulAdd(aces.gamut.middleJ - j, lesser(mulAdd(j, -1 / aces.gamut.peakJ, 1.3F), 1.F), j)),
        perFocusJ(1.F / focusJ),
        flatteningJ(mulAdd(aces.gamut.peakJ - j, 0.3F, j)) {}

  T cuspJ;
  T cuspM;
  // Colours are compressed along lines that lean towards this lightness.
  T focusJ;
  T perFocusJ;
  // Above this lightness the lines flatten.
  T flatteningJ;
};

// Returns how far the compression lines lean for a colour of this lightness.
template <class T>
HWY_INLINE T leanAt(const Aces2& aces, const Slice<T>& slice, const T& j) {
  constexpr float kDecadesInAStop = 0.301029996F;
  const float peakJ = aces.gamut.peakJ;
  const T closeness = (peakJ - slice.flatteningJ) / greater(peakJ - j, 1e-4F);
  const T decades = stops(greater(closeness, 1.F)) * kDecadesInAStop;
  return (1 / (peakJ * aces.gamut.focusDistance)) / mulAdd(decades, decades, 1.F);
}

// Solves a quadratic for the lightness at which the line through a colour meets the neutral axis.
template <class T>
HWY_INLINE T axisCrossing(const Aces2& aces, const Slice<T>& slice, const T& lean, const T& j, const T& m) {
  const auto isDark = j < slice.focusJ;
  const T leaning = m * lean;
  const T a = leaning * slice.perFocusJ;
  const T b = select(isDark, 1.F - leaning, mulAdd(a, aces.gamut.peakJ, 1.F + leaning));
  const T c = select(isDark, j, mulAdd(leaning, aces.gamut.peakJ, j));
  return (c + c) / (b + squareRoot(mulAdd(b, b, a * c * select(isDark, 4.F, -4.F))));
}

// The line `J = axisJ + slope · M` that a colour is compressed along.
template <class T>
struct Path {
  T axisJ;
  T slope;
  // The lightness at which the line through the cusp meets the neutral axis.
  T cuspAxisJ;
};

template <class T>
HWY_INLINE Path<T> pathThrough(const Aces2& aces, const Slice<T>& slice, const T& lean, const T& j, const T& m) {
  const T axisJ = axisCrossing(aces, slice, lean, j, m);
  const T room = select(axisJ < slice.focusJ, axisJ, aces.gamut.peakJ - axisJ);
  return {axisJ, room * (axisJ - slice.focusJ) * (slice.perFocusJ * lean),
          axisCrossing(aces, slice, lean, slice.cuspJ, slice.cuspM)};
}

// Estimates the M at which a line meets a power curve that runs from the origin to (endM, endJ).
template <class T>
HWY_INLINE T hullCrossing(const T& axisJ, const T& slope, const T& exponent, const T& endJ, const T& endM,
                          const T& endAxisJ) {
  return power(axisJ / endAxisJ, exponent) * (endAxisJ * endM / (endJ - slope * endM));
}

// Returns the M at which a path leaves the display's gamut, as a smooth minimum of its crossings with the two hulls.
template <class T>
HWY_INLINE T boundaryM(const Aces2& aces, const Slice<T>& slice, const Path<T>& path, const T& upperExponent) {
  const float peakJ = aces.gamut.peakJ;
  const T lower =
      hullCrossing<T>(path.axisJ, path.slope, aces.gamut.lowerHullExponent, slice.cuspJ, slice.cuspM, path.cuspAxisJ);
  const T upper = hullCrossing<T>(peakJ - path.axisJ, -path.slope, upperExponent, peakJ - slice.cuspJ, slice.cuspM,
                                  peakJ - path.cuspAxisJ);
  const T width = slice.cuspM * kCuspSmoothing;
  const T overlap = greater(width - absolute(lower - upper), 0.F) / width;
  return mulAdd(overlap * overlap, overlap * width * (-1.F / 6), lesser(lower, upper));
}

}  // namespace tristim::HWY_NAMESPACE::wide
HWY_AFTER_NAMESPACE();

#endif
