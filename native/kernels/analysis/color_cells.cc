#include "kernels/analysis/color_cells.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/analysis/color_cells.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

HWY_INLINE Ints whole(int32_t value) { return hn::Set(di, value); }

HWY_INLINE auto isFiniteAt(const Tile& tile, size_t i) {
  const auto isFinite = [&](size_t c) HWY_ATTR { return hn::IsFinite(hn::Load(df, tile.plane[c] + i)); };
  return hn::RebindMask(di, hn::And(isFinite(0), hn::And(isFinite(1), isFinite(2))));
}

// Adds a channel's sign and coordinate to the key, and returns its offset.
template <int kChannel>
HWY_INLINE Ints placeChannel(Floats units, Ints& key) {
  constexpr int kPlace = 2 - kChannel;
  const Ints rounded = hn::NearestInt(units), size = hn::Abs(rounded);
  // White itself belongs to the last cell.
  const Ints cell = hn::Min(hn::ShiftRight<kCellUnitBits>(size), whole(63));
  const Ints sign = hn::And(hn::ShiftRight<31>(rounded), whole(1 << (18 + kPlace)));
  const Ints high = hn::ShiftLeft<9 + 3 * kPlace>(hn::ShiftRight<3>(cell));
  key = hn::Or(hn::Or(key, sign), hn::Or(high, hn::ShiftLeft<3 * kPlace>(hn::And(cell, whole(7)))));
  return hn::Sub(size, hn::ShiftLeft<kCellUnitBits>(cell));
}

}  // namespace

void placeInCells(const Tile& tile, float scale, uint32_t* keys, CellOffsets* offsets) {
  const hn::RebindToUnsigned<IntTag> du;
  for (size_t i = 0; i < tile.paddedCount(); i += kLanes) {
    const auto load = [&](size_t c) HWY_ATTR {
      return clamp(hn::Mul(hn::Load(df, tile.plane[c] + i), splat(scale)), splat(-kLargestCellValue),
                   splat(kLargestCellValue));
    };
    const Floats r = load(0), g = load(1), b = load(2);
    const Ints largest = hn::BitCast(di, hn::Max(hn::Abs(r), hn::Max(hn::Abs(g), hn::Abs(b))));
    // The level is the exponent plus two, so that only 32 of the 64 coordinates are used.
    const Ints level =
        hn::IfThenElseZero(hn::Gt(largest, whole(127 << 23)), hn::Sub(hn::ShiftRight<23>(largest), whole(127 - 2)));
    const Floats perUnit = hn::BitCast(df, hn::ShiftLeft<23>(hn::Sub(whole(127 + 23), level)));
    Ints key = hn::ShiftLeft<21>(level);
    const Ints red = placeChannel<0>(hn::Mul(r, perUnit), key), green = placeChannel<1>(hn::Mul(g, perUnit), key),
               blue = placeChannel<2>(hn::Mul(b, perUnit), key);
    const auto finite = isFiniteAt(tile, i);
    const auto kept = [&](Ints v) HWY_ATTR { return hn::BitCast(du, hn::IfThenElseZero(finite, v)); };
    hn::StoreU(kept(key), du, keys + i);
    hn::StoreInterleaved4(kept(red), kept(green), kept(blue), kept(whole(1)), du,
                          reinterpret_cast<uint32_t*>(offsets + i));
  }
}

void placeInBins(const Tile& tile, float scale, int32_t* bins) {
  for (size_t i = 0; i < tile.paddedCount(); i += kLanes) {
    Ints bin = hn::Zero(di);
    for (size_t c = 0; c < 3; ++c) {
      const Floats place = clamp(hn::Mul(hn::Load(df, tile.plane[c] + i), splat(32 * scale)), splat(0), splat(31));
      bin = hn::Or(hn::ShiftLeft<5>(bin), hn::ConvertTo(di, place));
    }
    hn::StoreU(hn::IfThenElse(isFiniteAt(tile, i), bin, whole(kColorBins)), di, bins + i);
  }
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(placeInCells);
HWY_EXPORT(placeInBins);

void placeInCells(const Tile& tile, float scale, uint32_t* keys, CellOffsets* offsets) {
  HWY_DYNAMIC_DISPATCH(placeInCells)(tile, scale, keys, offsets);
}

void placeInBins(const Tile& tile, float scale, int32_t* bins) { HWY_DYNAMIC_DISPATCH(placeInBins)(tile, scale, bins); }

}  // namespace tristim
#endif
