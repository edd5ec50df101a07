#include "kernels/io/file_color.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/io/file_color.cc"
#endif
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// Replaces each of R, G and B by change(itself, the fourth plane).
template <class Change>
HWY_INLINE void changeColor(Tile& tile, const Change& change) {
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    const Floats fourth = hn::Load(df, tile.plane[3] + i);
    for (size_t c = 0; c < 3; ++c) hn::Store(change(hn::Load(df, tile.plane[c] + i), fourth), df, tile.plane[c] + i);
  }
}

HWY_INLINE Floats oneUnlessCovered(Floats alpha) { return hn::IfThenElse(hn::Gt(alpha, splat(0)), alpha, splat(1)); }

HWY_INLINE Floats encodeSrgb(Floats linear) {
  const Floats knee = splat(0.0031308F);
  const Floats power = hn::Exp(df, hn::Mul(hn::Log(df, clamp(linear, knee, splat(3e38F))), splat(1 / 2.4F)));
  // The formula is arranged around 1, so that white stays exactly white.
  const Floats curved = hn::MulAdd(hn::Sub(power, splat(1)), splat(1.055F), splat(1));
  return hn::IfThenElse(hn::Gt(linear, knee), curved, hn::Mul(linear, splat(12.92F)));
}

HWY_INLINE Floats expandLab(Floats f) {
  const Floats line = hn::Mul(hn::Sub(f, splat(4.F / 29)), splat(108.F / 841));
  return hn::IfThenElse(hn::Gt(f, splat(6.F / 29)), hn::Mul(hn::Mul(f, f), f), line);
}

}  // namespace

void premultiplyTile(Tile& tile) {
  changeColor(tile, [](Floats color, Floats alpha) HWY_ATTR { return hn::Mul(color, oneUnlessCovered(alpha)); });
}

void unpremultiplyTile(Tile& tile) {
  changeColor(tile, [](Floats color, Floats alpha) HWY_ATTR { return hn::Div(color, oneUnlessCovered(alpha)); });
}

void flattenTile(Tile& tile) {
  changeColor(tile,
              [](Floats color, Floats alpha) HWY_ATTR { return hn::Mul(color, clamp(alpha, splat(0), splat(1))); });
}

void inksToRgb(Tile& tile) {
  changeColor(tile, [](Floats ink, Floats black)
                        HWY_ATTR { return hn::Mul(hn::Sub(splat(1), ink), hn::Sub(splat(1), black)); });
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) hn::Store(splat(1), df, tile.plane[3] + i);
}

void lookUpCurve(std::span<const float> table, float* plane, size_t count) {
  const auto steps = static_cast<int32_t>(table.size() - 1);
  for (size_t i = 0; i < count; i += kLanes) {
    const Floats position = hn::Mul(clamp(hn::Load(df, plane + i), splat(0), splat(1)), splat(steps));
    const Ints index = hn::Min(hn::ConvertTo(di, position), hn::Set(di, steps - 1));
    const Floats low = hn::GatherIndex(df, table.data(), index);
    const Floats high = hn::GatherIndex(df, table.data() + 1, index);
    hn::Store(hn::MulAdd(hn::Sub(position, hn::ConvertTo(df, index)), hn::Sub(high, low), low), df, plane + i);
  }
}

void encodedLabToXyz(Tile& tile) {
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    const Floats y = hn::MulAdd(hn::Load(df, tile.plane[0] + i), splat(100.F / 116), splat(16.F / 116));
    const Floats a = hn::MulAdd(hn::Load(df, tile.plane[1] + i), splat(255), splat(-128));
    const Floats b = hn::MulAdd(hn::Load(df, tile.plane[2] + i), splat(255), splat(-128));
    hn::Store(expandLab(hn::MulAdd(a, splat(1.F / 500), y)), df, tile.plane[0] + i);
    hn::Store(expandLab(y), df, tile.plane[1] + i);
    hn::Store(expandLab(hn::MulAdd(b, splat(-1.F / 200), y)), df, tile.plane[2] + i);
  }
}

void mixAndEncodeSrgb(const std::array<float, 9>& matrix, Tile& tile) {
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    const Floats r = hn::Load(df, tile.plane[0] + i);
    const Floats g = hn::Load(df, tile.plane[1] + i);
    const Floats b = hn::Load(df, tile.plane[2] + i);
    for (size_t c = 0; c < 3; ++c) {
      const float* row = &matrix[3 * c];
      const Floats mixed = hn::MulAdd(r, splat(row[0]), hn::MulAdd(g, splat(row[1]), hn::Mul(b, splat(row[2]))));
      hn::Store(encodeSrgb(mixed), df, tile.plane[c] + i);
    }
  }
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(premultiplyTile);
HWY_EXPORT(unpremultiplyTile);
HWY_EXPORT(flattenTile);
HWY_EXPORT(inksToRgb);
HWY_EXPORT(lookUpCurve);
HWY_EXPORT(encodedLabToXyz);
HWY_EXPORT(mixAndEncodeSrgb);

void premultiplyTile(Tile& tile) { HWY_DYNAMIC_DISPATCH(premultiplyTile)(tile); }
void unpremultiplyTile(Tile& tile) { HWY_DYNAMIC_DISPATCH(unpremultiplyTile)(tile); }
void flattenTile(Tile& tile) { HWY_DYNAMIC_DISPATCH(flattenTile)(tile); }
void inksToRgb(Tile& tile) { HWY_DYNAMIC_DISPATCH(inksToRgb)(tile); }
void encodedLabToXyz(Tile& tile) { HWY_DYNAMIC_DISPATCH(encodedLabToXyz)(tile); }

void lookUpCurve(std::span<const float> table, float* plane, size_t count) {
  HWY_DYNAMIC_DISPATCH(lookUpCurve)(table, plane, count);
}

void mixAndEncodeSrgb(const std::array<float, 9>& matrix, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(mixAndEncodeSrgb)(matrix, tile);
}

}  // namespace tristim
#endif
