#include "kernels/transform/aces2.h"

#include <algorithm>
#include <initializer_list>
#include <numbers>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/transform/aces2.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/transform/aces2_model-inl.h"
#include "kernels/transform/nodes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace wide {
namespace {

// The values that depend only on a colour's hue, which no stage changes.
struct Hue {
  Wide cos;
  Wide sin;
  Wide cuspJ;
  Wide cuspM;
  Wide upperExponent;
  Wide reachM;
};

// The state of the colours between stages. The achromatic signal and J are two measures of the same lightness.
struct Colors {
  Wide achromatic;
  Wide j;
  Wide m;
  Hue hue;
};

// Returns the angle from 0 to 360. The polynomial is formula 4.4.49 of Abramowitz and Stegun, good to 2e-8.
HWY_INLINE Wide degreesOf(const Wide& x, const Wide& y) {
  const Wide across = absolute(x);
  const Wide up = absolute(y);
  const Wide t = lesser(across, up) / greater(greater(across, up), kLeastNormal);
  const Wide ratio = each(
      [](Floats square) HWY_ATTR {
        return polynomial(square, 0.0028662257F, -0.0161657367F, 0.0429096138F, -0.07528964F, 0.1065626393F,
                          -0.1420889944F, 0.1999355085F, -0.3333314528F, 1.F);
      },
      t * t);
  Wide angle = ratio * (t * (180 / std::numbers::pi_v<float>));
  angle = select(across < up, 90.F - angle, angle);
  angle = select(x < 0.F, 180.F - angle, angle);
  return select(y < 0.F, 360.F - angle, angle);
}

// Evaluates the pieces at `offsets`, for one vector of hues.
HWY_INLINE void evaluatePieces(const float* pieces, const int32_t* offsets, Floats degrees, size_t part, Hue& hue) {
#if HWY_TARGET == HWY_SCALAR
  const float* piece = pieces + offsets[0];
  Wide* results[] = {&hue.cuspJ, &hue.cuspM, &hue.upperExponent, &hue.reachM};
  for (size_t i = 0; i < 4; ++i) results[i]->part[part] = hn::MulAdd(splat(piece[4 + i]), degrees, splat(piece[i]));
#else
  const auto evaluate = [=](size_t pixel, Floats at) HWY_ATTR {
    return hn::MulAdd(loadNodes(df, pieces + 4, offsets + pixel), at, loadNodes(df, pieces, offsets + pixel));
  };
  const Floats p0 = evaluate(0, hn::Broadcast<0>(degrees));
  const Floats p1 = evaluate(1, hn::Broadcast<1>(degrees));
  const Floats p2 = evaluate(2, hn::Broadcast<2>(degrees));
  const Floats p3 = evaluate(3, hn::Broadcast<3>(degrees));
  // Transposes each block of four pixels.
  const Floats low02 = hn::InterleaveLower(df, p0, p2);
  const Floats low13 = hn::InterleaveLower(df, p1, p3);
  const Floats high02 = hn::InterleaveUpper(df, p0, p2);
  const Floats high13 = hn::InterleaveUpper(df, p1, p3);
  hue.cuspJ.part[part] = hn::InterleaveLower(df, low02, low13);
  hue.cuspM.part[part] = hn::InterleaveUpper(df, low02, low13);
  hue.upperExponent.part[part] = hn::InterleaveLower(df, high02, high13);
  hue.reachM.part[part] = hn::InterleaveUpper(df, high02, high13);
#endif
}

HWY_FLATTEN HWY_NOINLINE void lookUpHue(const Aces2& aces, Colors& colors) {
  const Aces2Hues& table = aces.hues;
  Hue& hue = colors.hue;
  const Wide degrees = degreesOf(hue.cos, hue.sin);
  Wide knot = 0.F;
  for (const Aces2Hues::Span& span : table.spans)
    knot = select(degrees < span.start, knot, mulAdd(degrees, span.scale, span.offset));
  const auto last = static_cast<float>(table.pieces.size() - 1);
  const Wide piece = lesser(greater(roundDown(knot) + roundDown(degrees), 0.F), last);
  alignas(64) int32_t offsets[kWideLanes];
  for (size_t i = 0; i < kParts; ++i)
    hn::Store(hn::ShiftLeft<3>(hn::ConvertTo(di, piece.part[i])), di, offsets + i * kLanes);
  for (size_t i = 0; i < kParts; ++i)
    evaluatePieces(table.pieces.data()->intercept, offsets + i * kLanes, degrees.part[i], i, hue);
}

HWY_FLATTEN HWY_NOINLINE void loadColors(const Aces2Space& space, const Tile& tile, size_t at, Colors& colors) {
  const auto [achromatic, a, b] =
      opponentsOf<Wide>(space, {load(tile.plane[0] + at), load(tile.plane[1] + at), load(tile.plane[2] + at)});
  colors.achromatic = achromatic;
  colors.m = squareRoot(mulAdd(a, a, b * b));
  const Wide perM = 1.F / greater(colors.m, kLeastNormal);
  colors.hue.cos = a * perM;
  colors.hue.sin = b * perM;
}

// A colour with no lightness is stored as black, whatever its M.
HWY_FLATTEN HWY_NOINLINE void storeColors(const Aces2Space& space, const Colors& colors, Tile& tile, size_t at) {
  const WideMask isLit = colors.achromatic > 0.F;
  const Wide m = select(isLit & (colors.m > 0.F), colors.m, 0.F);
  const auto [r, g, b] =
      rgbOf<Wide>(space, {select(isLit, colors.achromatic, 0.F), m * colors.hue.cos, m * colors.hue.sin});
  store(r, tile.plane[0] + at);
  store(g, tile.plane[1] + at);
  store(b, tile.plane[2] + at);
}

HWY_FLATTEN HWY_NOINLINE void findLightness(const Aces2& /*aces*/, Colors& colors) {
  colors.j = lightnessOf(colors.achromatic);
}

HWY_FLATTEN HWY_NOINLINE void findAchromatic(const Aces2& /*aces*/, Colors& colors) {
  colors.achromatic = achromaticOfLightness(colors.j);
}

// The tone scale takes one achromatic signal to another.
template <bool kInverse>
HWY_INLINE Wide toneScale(const Aces2& aces, const Wide& achromatic) {
  const Wide given = grayOf(aces, greater(achromatic, 0.F));
  if constexpr (kInverse) {
    const Wide shown = lesser(given, aces.tone.largestInvertible);
    const Wide flared = (shown + squareRoot(shown * (shown + 4 * kToneFlare))) * 0.5F;
    const Wide share = power(flared * (1 / aces.tone.gain), 1 / kToneContrast);
    return achromaticOfGray(aces, share * aces.tone.halfway / greater(1.F - share, 1e-9F));
  } else {
    const Wide flared = power(given / (given + aces.tone.halfway), kToneContrast) * aces.tone.gain;
    return achromaticOfGray(aces, flared * flared / (flared + kToneFlare));
  }
}

// M is scaled with the achromatic signal, which keeps the colour's saturation.
template <bool kInverse>
HWY_FLATTEN HWY_NOINLINE void applyToneScale(const Aces2& aces, Colors& colors) {
  const Wide achromatic = toneScale<kInverse>(aces, colors.achromatic);
  colors.m = colors.m * (achromatic / colors.achromatic);
  colors.achromatic = achromatic;
}

// Bends the values from 0 to `limit` downwards, and keeps both ends.
template <bool kInverse>
HWY_INLINE Wide toe(const Wide& x, const Wide& limit, const Wide& strength, const Wide& softness) {
  const Wide k2 = greater(softness, 0.001F);
  const Wide k1 = squareRoot(mulAdd(strength, strength, k2 * k2));
  const Wide k3 = (limit + k1) / (limit + k2);
  if constexpr (kInverse) {
    return select(x > limit, x, x * (x + k1) / (k3 * (x + k2)));
  } else {
    const Wide scaled = k3 * x;
    const Wide half = (scaled - k1) * 0.5F;
    return select(x > limit, x, half + squareRoot(mulAdd(half, half, k2 * scaled)));
  }
}

// Approximates the M of AP1's cusp with three harmonics of the hue.
HWY_INLINE Wide chromaUnit(const Aces2& aces, const Hue& hue) {
  // The multiple angles are written out in powers of the cosine.
  const Wide even = mulAdd(mulAdd(mulAdd(hue.cos, 4 * 7.8838F, 2 * 16.46899F), hue.cos, 11.34072F - 3 * 7.8838F),
                           hue.cos, 77.12896F - 16.46899F);
  const Wide odd = mulAdd(mulAdd(hue.cos, 4 * 9.19364F, 2 * -6.37224F), hue.cos, 14.66441F - 9.19364F);
  return mulAdd(odd, hue.sin, even) * aces.chroma.scale;
}

// Adds colourfulness in the shadows and reduces it in the highlights. It uses the lightness after the tone scale.
template <bool kInverse>
HWY_FLATTEN HWY_NOINLINE void compressChroma(const Aces2& aces, Colors& colors) {
  const auto& [achromatic, j, m, hue] = colors;
  const Wide unit = chromaUnit(aces, hue);
  const Wide perUnit = 1.F / unit;
  const Wide height = j * (1 / aces.gamut.peakJ);
  const Wide depth = greater(1.F - height, 0.F);
  const Wide limit = achromatic * (1 / aces.gamut.peakA) * hue.reachM * perUnit;
  const Wide softness = squareRoot(mulAdd(height, height, aces.chroma.expansionFloor));
  Wide x = m * perUnit;
  if constexpr (kInverse) x = toe<true>(x, limit, height * aces.chroma.compression, depth);
  x = limit - toe<kInverse>(limit - x, limit - 0.001F, depth * aces.chroma.expansion, softness);
  if constexpr (!kInverse) x = toe<false>(x, limit, height * aces.chroma.compression, depth);
  colors.m = select(m > 0.F, x * unit, 0.F);
}

// Compresses the colours between a threshold and AP1's boundary into the display's gamut. The path's slope depends on
// the lightness before compression, `sourceJ`, which the inverse can only estimate.
template <bool kInverse>
HWY_FLATTEN HWY_NOINLINE void moveAlongPath(const Aces2& aces, const Wide& sourceJ, Colors& colors) {
  const Hue& hue = colors.hue;
  const float peakJ = aces.gamut.peakJ;
  const Slice<Wide> slice(aces, hue.cuspJ, hue.cuspM);
  const Path<Wide> path = pathThrough(aces, slice, leanAt(aces, slice, sourceJ), colors.j, colors.m);
  const Wide boundary = boundaryM(aces, slice, path, hue.upperExponent);
  const Wide reach = power(path.axisJ * (1 / peakJ), 1 / kLightnessExponent) *
                     (hue.reachM * peakJ / (peakJ - path.slope * hue.reachM));

  const Wide share = greater(boundary / reach, 0.75F);
  const Wide threshold = share * boundary;
  const Wide excess = colors.m - threshold;
  const Wide asymptote = (reach - threshold) * (boundary - threshold) / (reach - boundary);
  Wide squeezed = asymptote * excess / (kInverse ? asymptote - excess : asymptote + excess);
  if constexpr (kInverse) squeezed = select(excess < asymptote, squeezed, asymptote);
  const Wide m = select((excess > 0.F) & (share < 1.F), threshold + squeezed, colors.m);

  const WideMask hasRoom = (boundary > 0.F) & (colors.j < peakJ);
  colors.j = select(hasRoom, mulAdd(m, path.slope, path.axisJ), colors.j);
  colors.m = select(hasRoom, m, 0.F);
}

void compressGamut(const Aces2& aces, Colors& colors) { moveAlongPath<false>(aces, colors.j, colors); }

void expandGamut(const Aces2& aces, Colors& colors) {
  Colors estimate = colors;
  moveAlongPath<true>(aces, colors.j, estimate);
  const WideMask flattens = colors.j > Slice<Wide>(aces, colors.hue.cuspJ, colors.hue.cuspM).flatteningJ;
  moveAlongPath<true>(aces, select(flattens, estimate.j, colors.j), colors);
}

using Stage = void (*)(const Aces2&, Colors&);

// Each stage runs over a whole batch of colours before the next begins, so that the processor can overlap iterations.
void runStages(const Aces2& aces, const Aces2Space& from, std::initializer_list<Stage> stages, const Aces2Space& to,
               Tile& tile) {
  constexpr size_t kBatch = 256 / kWideLanes;
  static_assert(Tile::kCapacity % kWideLanes == 0);
  const size_t end = (tile.paddedCount() + kWideLanes - 1) / kWideLanes * kWideLanes;
  for (size_t c = 0; c < 3; ++c) std::fill(tile.plane[c] + tile.paddedCount(), tile.plane[c] + end, 0.F);
  Colors batch[kBatch];
  for (size_t first = 0; first < end; first += kBatch * kWideLanes) {
    const size_t count = std::min(kBatch, (end - first) / kWideLanes);
    for (size_t i = 0; i < count; ++i) {
      const size_t at = first + i * kWideLanes;
      for (size_t part = 0; part < kParts; ++part) prefetchUpcoming(tile, at + part * kLanes);
      loadColors(from, tile, at, batch[i]);
    }
    for (const Stage stage : stages) {
      for (size_t i = 0; i < count; ++i) stage(aces, batch[i]);
    }
    for (size_t i = 0; i < count; ++i) storeColors(to, batch[i], tile, first + i * kWideLanes);
  }
}

}  // namespace
}  // namespace wide

void applyAces2(const Aces2& aces, Tile& tile) {
  using namespace wide;
  runStages(aces, aces.scene,
            {lookUpHue, applyToneScale<false>, findLightness, compressChroma<false>, compressGamut, findAchromatic},
            aces.display, tile);
}

void applyInverseAces2(const Aces2& aces, Tile& tile) {
  using namespace wide;
  runStages(aces, aces.display,
            {lookUpHue, findLightness, expandGamut, findAchromatic, compressChroma<true>, applyToneScale<true>},
            aces.scene, tile);
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(applyAces2);
HWY_EXPORT(applyInverseAces2);

void applyAces2(const Aces2& aces, Tile& tile) { HWY_DYNAMIC_DISPATCH(applyAces2)(aces, tile); }

void applyInverseAces2(const Aces2& aces, Tile& tile) { HWY_DYNAMIC_DISPATCH(applyInverseAces2)(aces, tile); }

}  // namespace tristim
#endif
