#include "kernels/sim/light.h"

#include <cmath>

#include "kernels/pixels/tile_io.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sim/light.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/packed-inl.h"
#include "kernels/sim/random-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// This is far brighter than any scene, but low enough that sums and products of it do not overflow.
constexpr float kBrightest = 1e18F;

const ValuesByCode& srgbTable() {
  static const auto table = [] {
    ValuesByCode light{};
    for (size_t code = 0; code < light.size(); ++code) {
      const double v = static_cast<double>(code) / 255;
      light[code] = static_cast<float>(v < 0.04045 ? v / 12.92 : std::pow((v + 0.055) / 1.055, 2.4));
    }
    return light;
  }();
  return table;
}

template <class Map>
HWY_INLINE void mapPlanes(Tile& tile, size_t channels, Map map) {
  for (size_t c = 0; c < channels; ++c) {
    for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes)
      hn::Store(map(hn::Load(df, tile.plane[c] + i)), df, tile.plane[c] + i);
  }
}

HWY_INLINE Floats bounded(Floats v) { return clamp(v, splat(0), splat(kBrightest)); }

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
// AVX-512 can keep the table in registers, and permuting them takes less than half as long as a gather.
template <size_t kEntries = 256>
HWY_INLINE Floats lookUp(const float* table, Ints codes) {
  if constexpr (kEntries == 2 * kLanes) {
    return Floats{_mm512_permutex2var_ps(hn::LoadU(df, table).raw, codes.raw, hn::LoadU(df, table + kLanes).raw)};
  } else {
    constexpr size_t kHalf = kEntries / 2;
    const auto upper = hn::RebindMask(df, hn::TestBit(codes, hn::Set(di, kHalf)));
    return hn::IfThenElse(upper, lookUp<kHalf>(table + kHalf, codes), lookUp<kHalf>(table, codes));
  }
}
#else
HWY_INLINE Floats lookUp(const float* table, Ints codes) { return hn::GatherIndex(df, table, codes); }
#endif

template <size_t kChannels>
HWY_INLINE void lookUpVector(const uint8_t* from, const float* HWY_RESTRICT table, Tile& tile, size_t i) {
  if constexpr (kChannels >= 3) {
    const Ints pixels = loadPacked<kChannels>(from);
    hn::Store(lookUp(table, unpack<0>(pixels)), df, tile.plane[0] + i);
    hn::Store(lookUp(table, unpack<1>(pixels)), df, tile.plane[1] + i);
    hn::Store(lookUp(table, unpack<2>(pixels)), df, tile.plane[2] + i);
  } else {
    constexpr hn::Rebind<uint8_t, FloatTag> d;
    hn::Vec<decltype(d)> gray, alpha;
    if constexpr (kChannels == 1) gray = hn::LoadU(d, from);
    if constexpr (kChannels == 2) hn::LoadInterleaved2(d, from, gray, alpha);
    hn::Store(lookUp(table, hn::PromoteTo(di, gray)), df, tile.plane[0] + i);
  }
}

template <size_t kChannels>
void lookUpAs(const uint8_t* from, const ValuesByCode& values, Tile& tile) {
  // Nothing can alias a local copy, so the compiler may keep it in registers.
  alignas(64) const ValuesByCode copy = values;
  const float* table = copy.data();
  const size_t whole = tile.count / Tile::kPadding * Tile::kPadding;
  for (size_t i = 0; i < whole; i += kLanes) lookUpVector<kChannels>(from + i * kChannels, table, tile, i);
  if (whole == tile.count) return;
  uint8_t tail[Tile::kPadding * kChannels] = {};
  std::copy(from + whole * kChannels, from + tile.count * kChannels, tail);
  for (size_t i = 0; i < Tile::kPadding; i += kLanes)
    lookUpVector<kChannels>(tail + i * kChannels, table, tile, whole + i);
}

}  // namespace

void lookUpCodes(const ImageView& image, const ValuesByCode& table, size_t first, size_t count, Tile& tile) {
  constexpr std::array kByChannels{lookUpAs<1>, lookUpAs<2>, lookUpAs<3>, lookUpAs<4>};
  tile.count = count;
  kByChannels[image.channels - 1](image.data + first * image.channels, table, tile);
}

void loadLight(const Scene& scene, size_t first, size_t count, Tile& tile) {
  if (!scene.linear && scene.image.depth == Depth::kUint8)
    return tristim::lookUpCodes(scene.image, srgbTable(), first, count, tile);
  tristim::loadTile(scene.image, first, count, tile);
  const size_t channels = scene.image.colorChannels();
  if (scene.linear)
    mapPlanes(tile, channels, [](Floats v) HWY_ATTR { return bounded(v); });
  else
    mapPlanes(tile, channels, [](Floats v) HWY_ATTR { return bounded(exact::decodeSrgb(bounded(v))); });
}

void addLight(const Tile& tile, size_t channel, bool restart, float* sums) {
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    const Floats light = hn::Load(df, tile.plane[channel] + i);
    hn::StoreU(restart ? light : light + hn::LoadU(df, sums + i), df, sums + i);
  }
}

void storeAsSrgb(Tile& tile, const MutableImageView& image, size_t first) {
  const float white = whiteOf(image.depth);
  mapPlanes(tile, image.colorChannels(), [&](Floats v) HWY_ATTR {
    const Floats encoded = exact::encodeSrgb(clamp(v, splat(0), splat(1)));
    // Values are rounded here, because storeTile's fused multiply-add could break a tie differently.
    return white == 1 ? encoded : hn::Round(encoded * splat(white)) * splat(1 / white);
  });
  if (image.colorChannels() == 1) spreadGray(tile);
  tristim::storeTile(tile, image, first);
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(lookUpCodes);
HWY_EXPORT(loadLight);
HWY_EXPORT(addLight);
HWY_EXPORT(storeAsSrgb);

void lookUpCodes(const ImageView& image, const ValuesByCode& table, size_t first, size_t count, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(lookUpCodes)(image, table, first, count, tile);
}

void loadLight(const Scene& scene, size_t first, size_t count, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(loadLight)(scene, first, count, tile);
}

void addLight(const Tile& tile, size_t channel, bool restart, float* sums) {
  HWY_DYNAMIC_DISPATCH(addLight)(tile, channel, restart, sums);
}

void storeAsSrgb(Tile& tile, const MutableImageView& image, size_t first) {
  HWY_DYNAMIC_DISPATCH(storeAsSrgb)(tile, image, first);
}

}  // namespace tristim
#endif
