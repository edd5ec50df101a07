#include "kernels/sim/bayer.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sim/bayer.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// A row holds green and one other colour.
struct RowColors {
  size_t own;
  size_t absent;
  int32_t ownParity;
};

RowColors colorsOf(BayerPattern pattern, size_t y) {
  const auto red = static_cast<int32_t>(pattern.redColumn);
  return y % 2 == pattern.redRow ? RowColors{0, 2, red} : RowColors{2, 0, 1 - red};
}

HWY_INLINE auto isGreen(const RowColors& colors, size_t x) {
  const Ints column = hn::Iota(di, static_cast<int32_t>(x));
  return hn::RebindMask(df, hn::TestBit(column + hn::Set(di, colors.ownParity), hn::Set(di, 1)));
}

template <Demosaic kMethod>
void demosaicBy(const RowColors& colors, const std::array<const float*, 5>& rows, Tile& tile) {
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    const auto at = [&](int right, int down) HWY_ATTR { return hn::LoadU(df, rows[2 + down] + i + right); };
    const Floats center = at(0, 0);
    // A red or blue site needs `green` and the `opposite` colour. A green site needs the colours `beside` and `above`
    // it.
    Floats green = splat(0), opposite = splat(0), beside = splat(0), above = splat(0);
    const Floats across = at(-1, 0) + at(1, 0);
    const Floats down = at(0, -1) + at(0, 1);
    const Floats corners = (at(-1, -1) + at(1, -1)) + (at(-1, 1) + at(1, 1));
    if constexpr (kMethod != Demosaic::kOff) {
      green = (across + down) * splat(0.25F);
      opposite = corners * splat(0.25F);
      beside = across * splat(0.5F);
      above = down * splat(0.5F);
    }
    // Malvar, He and Cutler (2004) add a share of the measured colour's Laplacian to the bilinear estimate.
    if constexpr (kMethod == Demosaic::kMhc04) {
      const Floats farAcross = at(-2, 0) + at(2, 0);
      const Floats farDown = at(0, -2) + at(0, 2);
      const Floats laplacian = center * splat(4) - (farAcross + farDown);
      const Floats amongGreens = center * splat(5) - corners;
      green = green + laplacian * splat(1.F / 8);
      opposite = opposite + laplacian * splat(3.F / 16);
      beside = beside + (amongGreens - farAcross + farDown * splat(0.5F)) * splat(1.F / 8);
      above = above + (amongGreens - farDown + farAcross * splat(0.5F)) * splat(1.F / 8);
    }
    const auto atGreen = isGreen(colors, i);
    hn::Store(hn::IfThenElse(atGreen, beside, center), df, tile.plane[colors.own] + i);
    hn::Store(hn::IfThenElse(atGreen, center, green), df, tile.plane[1] + i);
    hn::Store(hn::IfThenElse(atGreen, above, opposite), df, tile.plane[colors.absent] + i);
  }
}

}  // namespace

void mosaicTile(BayerPattern pattern, size_t y, Tile& tile) {
  const RowColors colors = colorsOf(pattern, y);
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    const Floats passed =
        hn::IfThenElse(isGreen(colors, i), hn::Load(df, tile.plane[1] + i), hn::Load(df, tile.plane[colors.own] + i));
    for (size_t c = 0; c < 3; ++c) hn::Store(passed, df, tile.plane[c] + i);
  }
}

void demosaicTile(BayerPattern pattern, Demosaic method, size_t y, const std::array<const float*, 5>& rows,
                  Tile& tile) {
  const RowColors colors = colorsOf(pattern, y);
  if (method == Demosaic::kOff) demosaicBy<Demosaic::kOff>(colors, rows, tile);
  if (method == Demosaic::kBilinear) demosaicBy<Demosaic::kBilinear>(colors, rows, tile);
  if (method == Demosaic::kMhc04) demosaicBy<Demosaic::kMhc04>(colors, rows, tile);
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(mosaicTile);
HWY_EXPORT(demosaicTile);

void mosaicTile(BayerPattern pattern, size_t y, Tile& tile) { HWY_DYNAMIC_DISPATCH(mosaicTile)(pattern, y, tile); }

void demosaicTile(BayerPattern pattern, Demosaic method, size_t y, const std::array<const float*, 5>& rows,
                  Tile& tile) {
  HWY_DYNAMIC_DISPATCH(demosaicTile)(pattern, method, y, rows, tile);
}

}  // namespace tristim
#endif
