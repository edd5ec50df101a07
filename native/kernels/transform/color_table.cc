#include "kernels/transform/color_table.h"

#include <algorithm>
#include <cstring>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/transform/color_table.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/packed-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

constexpr size_t kBlock = 2048;

HWY_INLINE Ints field(Ints v, int32_t mask) { return hn::And(v, hn::Set(di, mask)); }

// A photograph uses a thin cloud of colours. Storing each 16³ cube of colours together, and each 4×2×2 block in one
// cache line, leaves most of the table's pages untouched. Colours are packed as 0xBBGGRR.
HWY_INLINE Ints slotOf(Ints color) {
  const Ints line =
      hn::Or(field(color, 0x3), hn::Or(field(hn::ShiftRight<6>(color), 0x4), field(hn::ShiftRight<13>(color), 0x8)));
  const Ints cube = hn::Or(field(hn::ShiftLeft<2>(color), 0x30),
                           hn::Or(field(hn::ShiftRight<3>(color), 0x1C0), field(hn::ShiftRight<8>(color), 0xE00)));
  const Ints place = hn::Or(field(hn::ShiftLeft<8>(color), 0xF000),
                            hn::Or(field(hn::ShiftLeft<4>(color), 0xF0000), field(color, 0xF00000)));
  return hn::Or(line, hn::Or(cube, place));
}

// The pixels of a block whose colours are not in the table yet.
struct Misses {
  alignas(64) int32_t color[kBlock + Tile::kPadding];
  alignas(64) int32_t pixel[kBlock + Tile::kPadding];
  size_t count = 0;
};

void fill(int32_t* table, const std::function<void(Tile&)>& compute, Misses& misses, int32_t* entries) {
  constexpr int32_t kFilled = 1 << 24;
  std::fill_n(misses.color + misses.count, Tile::kPadding, 0);
  Tile tile;
  alignas(64) int32_t slots[Tile::kCapacity];
  alignas(64) int32_t results[Tile::kCapacity];
  for (size_t first = 0; first < misses.count; first += Tile::kCapacity) {
    tile.count = std::min(Tile::kCapacity, misses.count - first);
    for (size_t i = 0; i < tile.paddedCount(); i += kLanes) {
      const Ints color = hn::Load(di, misses.color + first + i);
      hn::Store(slotOf(color), di, slots + i);
      for (int c = 0; c < 3; ++c)
        hn::Store(fromCodes<uint8_t>(field(hn::ShiftRightSame(color, 8 * c), 0xFF)), df, tile.plane[c] + i);
      hn::Store(splat(1), df, tile.plane[3] + i);
    }
    compute(tile);
    for (size_t i = 0; i < tile.count; i += kLanes) {
      const auto codes = [&](size_t c) HWY_ATTR { return toCodes<uint8_t>(hn::Load(df, tile.plane[c] + i)); };
      hn::Store(hn::Or(pack(codes(0), codes(1), codes(2)), hn::Set(di, kFilled)), di, results + i);
    }
    for (size_t i = 0; i < tile.count; ++i) {
      entries[misses.pixel[first + i]] = results[i];
      table[slots[i]] = results[i];
    }
  }
}

// `count` is a multiple of the vector's width.
template <size_t kChannels>
void lookUpBlock(int32_t* table, const std::function<void(Tile&)>& compute, const uint8_t* from, uint8_t* to,
                 size_t count) {
  alignas(64) int32_t entries[kBlock];
  Misses misses;
  for (size_t i = 0; i < count; i += kLanes) {
    hn::Store(hn::GatherIndex(di, table, slotOf(loadPacked<kChannels>(from + i * kChannels))), di, entries + i);
  }
  // This is a separate loop, so that a mispredicted branch does not discard the gathers in flight above.
  for (size_t i = 0; i < count; i += kLanes) {
    const auto missing = hn::Eq(hn::Load(di, entries + i), hn::Zero(di));
    if (hn::AllFalse(di, missing)) continue;
    hn::StoreU(hn::Compress(loadPacked<kChannels>(from + i * kChannels), missing), di, misses.color + misses.count);
    hn::StoreU(hn::Compress(hn::Iota(di, static_cast<int32_t>(i)), missing), di, misses.pixel + misses.count);
    misses.count += hn::CountTrue(di, missing);
  }
  if (misses.count > 0) fill(table, compute, misses, entries);
  for (size_t i = 0; i < count; i += kLanes) {
    Ints pixels = hn::Load(di, entries + i);
    if constexpr (kChannels == 4)
      pixels = hn::Or(field(pixels, 0xFFFFFF), field(loadPacked<4>(from + 4 * i), ~0xFFFFFF));
    storePacked<kChannels>(pixels, to + i * kChannels);
  }
}

template <size_t kChannels>
void lookUpColorsAs(int32_t* table, const std::function<void(Tile&)>& compute, const uint8_t* from, uint8_t* to,
                    size_t count) {
  const size_t whole = count / kLanes * kLanes;
  for (size_t i = 0; i < whole; i += kBlock) {
    lookUpBlock<kChannels>(table, compute, from + i * kChannels, to + i * kChannels, std::min(kBlock, whole - i));
  }
  if (whole == count) return;
  uint8_t tail[kLanes * kChannels] = {};
  std::memcpy(tail, from + whole * kChannels, (count - whole) * kChannels);
  lookUpBlock<kChannels>(table, compute, tail, tail, kLanes);
  std::memcpy(to + whole * kChannels, tail, (count - whole) * kChannels);
}

}  // namespace

void lookUpColors(int32_t* table, const std::function<void(Tile&)>& compute, const ImageView& source,
                  const MutableImageView& target, size_t begin, size_t end) {
  const size_t offset = begin * source.channels;
  if (source.channels == 3)
    lookUpColorsAs<3>(table, compute, source.data + offset, target.data + offset, end - begin);
  else
    lookUpColorsAs<4>(table, compute, source.data + offset, target.data + offset, end - begin);
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(lookUpColors);

void lookUpColors(int32_t* table, const std::function<void(Tile&)>& compute, const ImageView& source,
                  const MutableImageView& target, size_t begin, size_t end) {
  HWY_DYNAMIC_DISPATCH(lookUpColors)(table, compute, source, target, begin, end);
}

}  // namespace tristim
#endif
