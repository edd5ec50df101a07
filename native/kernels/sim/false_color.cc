#include "kernels/sim/false_color.h"

#include <algorithm>
#include <numbers>

#include "kernels/pixels/tile_io.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sim/false_color.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

HWY_INLINE void storeEntries(std::span<const int32_t> palette, Ints index, hn::Mask<FloatTag> shown, Tile& tile,
                             size_t i) {
  Ints color = hn::IfThenElseZero(hn::RebindMask(di, shown), hn::GatherIndex(di, palette.data(), index));
  for (size_t c = 0; c < 3; ++c, color = hn::ShiftRight<8>(color))
    hn::Store(fromCodes<uint8_t>(color & hn::Set(di, 255)), df, tile.plane[c] + i);
  hn::Store(hn::IfThenElseZero(shown, splat(1)), df, tile.plane[3] + i);
}

// Returns atan2(y, x) in turns, using Abramowitz and Stegun's formula 4.4.47, which is good to 1e-5 radians.
HWY_INLINE Floats turnsOf(Floats x, Floats y) {
  const Floats ratio = hn::Min(hn::Abs(x), hn::Abs(y)) / atLeast(hn::Max(hn::Abs(x), hn::Abs(y)), splat(kLeastNormal));
  Floats turns = polynomial(ratio * ratio, 0.0208351F, -0.0851330F, 0.1801410F, -0.3302995F, 0.9998660F) * ratio *
                 splat(0.5F / std::numbers::pi_v<float>);
  turns = hn::IfThenElse(hn::Abs(y) > hn::Abs(x), splat(0.25F) - turns, turns);
  return hn::CopySign(hn::IfThenElse(x < splat(0), splat(0.5F) - turns, turns), y);
}

}  // namespace

void loadMeasurements(const ImageView& image, size_t first, size_t count, Tile& tile) {
  tristim::loadTile(image, first, count, tile);
  if (image.channels == 2) std::copy_n(tile.plane[3], tile.paddedCount(), tile.plane[1]);
  if (image.channels == 1) std::copy_n(tile.plane[0], tile.paddedCount(), tile.plane[3]);
  if (image.depth == Depth::kFloat32) return;
  const Floats white = splat(whiteOf(image.depth));
  for (size_t c = 0; c < 4; ++c) mapPlane(tile, c, [&](Floats v) HWY_ATTR { return hn::Round(v * white); });
}

void paintDepth(std::span<const int32_t> palette, float least, float greatest, Tile& tile) {
  const auto entries = static_cast<float>(palette.size());
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    const Floats depth = hn::Load(df, tile.plane[0] + i);
    const Floats place = (depth - splat(least)) / splat(greatest - least) * splat(entries);
    const Ints index = hn::ConvertTo(di, clamp(place, splat(0), splat(entries - 1)));
    storeEntries(palette, index, depth < splat(kBackgroundDepth), tile, i);
  }
}

void paintIds(std::span<const int32_t> palette, Tile& tile) {
  const Floats objects = splat(static_cast<float>(palette.size() - 1));
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    const Floats id = hn::Round(hn::Load(df, tile.plane[0] + i));
    const Floats wrapped = id - hn::Floor((id - splat(1)) / objects) * objects;
    storeEntries(palette, hn::ConvertTo(di, clamp(wrapped, splat(0), objects)), id > splat(0), tile, i);
  }
}

void paintFlow(size_t x, float longest, Tile& tile) {
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    const Floats right = hn::Load(df, tile.plane[x] + i);
    const Floats up = hn::Load(df, tile.plane[x + 1] + i);
    const Floats value = clamp(hn::Sqrt(right * right + up * up) / splat(longest), splat(0), splat(1));
    const Floats sixths = turnsOf(right, up) * splat(6) + splat(3);
    const auto paint = [&](size_t c, Floats share)
                           HWY_ATTR { hn::Store(clamp(share, splat(0), splat(1)) * value, df, tile.plane[c] + i); };
    paint(0, hn::Abs(sixths - splat(3)) - splat(1));
    paint(1, splat(2) - hn::Abs(sixths - splat(2)));
    paint(2, splat(2) - hn::Abs(sixths - splat(4)));
  }
}

void paintNormals(Tile& tile) {
  for (size_t c = 0; c < 3; ++c)
    mapPlane(tile, c, [](Floats v) HWY_ATTR { return clamp(v * splat(0.5F) + splat(0.5F), splat(0), splat(1)); });
}

void rescaleDepth(float scale, Tile& tile) {
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    const Floats depth = hn::Load(df, tile.plane[0] + i);
    const Floats scaled =
        hn::IfThenElseZero(hn::And(depth > splat(0), depth < splat(kBackgroundDepth)), depth * splat(scale));
    for (size_t c = 0; c < 3; ++c) hn::Store(scaled, df, tile.plane[c] + i);
  }
}

void measureFlow(size_t x, Tile& tile) {
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    const Floats right = hn::Load(df, tile.plane[x] + i);
    const Floats up = hn::Load(df, tile.plane[x + 1] + i);
    hn::Store(hn::Sqrt(right * right + up * up), df, tile.plane[0] + i);
  }
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(loadMeasurements);
HWY_EXPORT(paintDepth);
HWY_EXPORT(paintIds);
HWY_EXPORT(paintFlow);
HWY_EXPORT(paintNormals);
HWY_EXPORT(rescaleDepth);
HWY_EXPORT(measureFlow);

void loadMeasurements(const ImageView& image, size_t first, size_t count, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(loadMeasurements)(image, first, count, tile);
}

void paintDepth(std::span<const int32_t> palette, float least, float greatest, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(paintDepth)(palette, least, greatest, tile);
}

void paintIds(std::span<const int32_t> palette, Tile& tile) { HWY_DYNAMIC_DISPATCH(paintIds)(palette, tile); }

void paintFlow(size_t x, float longest, Tile& tile) { HWY_DYNAMIC_DISPATCH(paintFlow)(x, longest, tile); }

void paintNormals(Tile& tile) { HWY_DYNAMIC_DISPATCH(paintNormals)(tile); }

void rescaleDepth(float scale, Tile& tile) { HWY_DYNAMIC_DISPATCH(rescaleDepth)(scale, tile); }

void measureFlow(size_t x, Tile& tile) { HWY_DYNAMIC_DISPATCH(measureFlow)(x, tile); }

}  // namespace tristim
#endif
