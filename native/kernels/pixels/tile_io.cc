#include "kernels/pixels/tile_io.h"

#include <cstring>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/pixels/tile_io.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/packed-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

template <class Sample, class Vector>
HWY_INLINE Floats widen(Vector samples) {
  if constexpr (std::is_same_v<Sample, float>)
    return samples;
  else
    return fromCodes<Sample>(hn::PromoteTo(di, samples));
}

template <class Sample>
HWY_INLINE auto narrow(Floats v) {
  if constexpr (std::is_same_v<Sample, float>)
    return v;
  else
    return hn::DemoteTo(hn::Rebind<Sample, FloatTag>(), toCodes<Sample>(v));
}

template <class Sample, size_t kChannels>
HWY_INLINE void loadVector(const Sample* from, Tile& tile, size_t i) {
  if constexpr (std::is_same_v<Sample, uint8_t> && kChannels >= 3) {
    const Ints pixels = loadPacked<kChannels>(from);
    hn::Store(fromCodes<uint8_t>(unpack<0>(pixels)), df, tile.plane[0] + i);
    hn::Store(fromCodes<uint8_t>(unpack<1>(pixels)), df, tile.plane[1] + i);
    hn::Store(fromCodes<uint8_t>(unpack<2>(pixels)), df, tile.plane[2] + i);
    hn::Store(kChannels == 4 ? fromCodes<uint8_t>(unpack<3>(pixels)) : splat(1), df, tile.plane[3] + i);
    return;
  }
  const hn::Rebind<Sample, FloatTag> d;
  hn::Vec<decltype(d)> r, g, b, a;
  if constexpr (kChannels == 1) r = hn::LoadU(d, from);
  if constexpr (kChannels == 2) hn::LoadInterleaved2(d, from, r, a);
  if constexpr (kChannels == 3) hn::LoadInterleaved3(d, from, r, g, b);
  if constexpr (kChannels == 4) hn::LoadInterleaved4(d, from, r, g, b, a);
  if constexpr (kChannels < 3) g = b = r;
  hn::Store(widen<Sample>(r), df, tile.plane[0] + i);
  hn::Store(widen<Sample>(g), df, tile.plane[1] + i);
  hn::Store(widen<Sample>(b), df, tile.plane[2] + i);
  if constexpr (kChannels % 2 == 0)
    hn::Store(widen<Sample>(a), df, tile.plane[3] + i);
  else
    hn::Store(splat(1), df, tile.plane[3] + i);
}

// The formula is arranged around green, so that a neutral pixel keeps its exact value, even infinity.
HWY_INLINE Floats luma(Floats r, Floats g, Floats b) {
  const Floats mixed = hn::MulAdd(hn::Sub(r, g), splat(0.2126F), hn::MulAdd(hn::Sub(b, g), splat(0.0722F), g));
  return hn::IfThenElse(hn::And(hn::Eq(r, g), hn::Eq(g, b)), g, mixed);
}

template <class Sample, size_t kChannels>
HWY_INLINE void storeVector(const Tile& tile, size_t i, Sample* to) {
  const hn::Rebind<Sample, FloatTag> d;
  const Floats r = hn::Load(df, tile.plane[0] + i);
  const Floats g = hn::Load(df, tile.plane[1] + i);
  const Floats b = hn::Load(df, tile.plane[2] + i);
  const Floats a = hn::Load(df, tile.plane[3] + i);
  if constexpr (std::is_same_v<Sample, uint8_t> && kChannels >= 3) {
    const Ints color = pack(toCodes<uint8_t>(r), toCodes<uint8_t>(g), toCodes<uint8_t>(b));
    return storePacked<kChannels>(kChannels == 4 ? hn::Or(color, hn::ShiftLeft<24>(toCodes<uint8_t>(a))) : color, to);
  }
  if constexpr (kChannels == 1) hn::StoreU(narrow<Sample>(luma(r, g, b)), d, to);
  if constexpr (kChannels == 2) hn::StoreInterleaved2(narrow<Sample>(luma(r, g, b)), narrow<Sample>(a), d, to);
  if constexpr (kChannels == 3) hn::StoreInterleaved3(narrow<Sample>(r), narrow<Sample>(g), narrow<Sample>(b), d, to);
  if constexpr (kChannels == 4) {
    hn::StoreInterleaved4(narrow<Sample>(r), narrow<Sample>(g), narrow<Sample>(b), narrow<Sample>(a), d, to);
  }
}

template <class Sample, size_t kChannels>
void loadAs(const uint8_t* bytes, Tile& tile) {
  const auto* from = reinterpret_cast<const Sample*>(bytes);
  const size_t whole = tile.count / Tile::kPadding * Tile::kPadding;
  for (size_t i = 0; i < whole; i += kLanes) loadVector<Sample, kChannels>(from + i * kChannels, tile, i);
  if (whole == tile.count) return;
  Sample tail[Tile::kPadding * kChannels] = {};
  std::memcpy(tail, from + whole * kChannels, (tile.count - whole) * kChannels * sizeof(Sample));
  for (size_t i = 0; i < Tile::kPadding; i += kLanes)
    loadVector<Sample, kChannels>(tail + i * kChannels, tile, whole + i);
}

template <class Sample, size_t kChannels>
void storeAs(const Tile& tile, uint8_t* bytes) {
  auto* to = reinterpret_cast<Sample*>(bytes);
  const size_t whole = tile.count / kLanes * kLanes;
  for (size_t i = 0; i < whole; i += kLanes) storeVector<Sample, kChannels>(tile, i, to + i * kChannels);
  if (whole == tile.count) return;
  Sample tail[kLanes * kChannels];
  storeVector<Sample, kChannels>(tile, whole, tail);
  std::memcpy(to + whole * kChannels, tail, (tile.count - whole) * kChannels * sizeof(Sample));
}

template <class Sample>
constexpr void (*kLoaders[])(const uint8_t*, Tile&) = {loadAs<Sample, 1>, loadAs<Sample, 2>, loadAs<Sample, 3>,
                                                       loadAs<Sample, 4>};

template <class Sample>
constexpr void (*kStorers[])(const Tile&, uint8_t*) = {storeAs<Sample, 1>, storeAs<Sample, 2>, storeAs<Sample, 3>,
                                                       storeAs<Sample, 4>};

}  // namespace

void loadTile(const ImageView& image, size_t first, size_t count, Tile& tile) {
  tile.count = count;
  const auto& loaders = *forDepth(image.depth, &kLoaders<uint8_t>, &kLoaders<uint16_t>, &kLoaders<float>);
  loaders[image.channels - 1](image.data + first * image.pixelBytes(), tile);
}

void storeTile(const Tile& tile, const MutableImageView& image, size_t first) {
  const auto& storers = *forDepth(image.depth, &kStorers<uint8_t>, &kStorers<uint16_t>, &kStorers<float>);
  storers[image.channels - 1](tile, image.data + first * image.pixelBytes());
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(loadTile);
HWY_EXPORT(storeTile);

void loadTile(const ImageView& image, size_t first, size_t count, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(loadTile)(image, first, count, tile);
}

void storeTile(const Tile& tile, const MutableImageView& image, size_t first) {
  HWY_DYNAMIC_DISPATCH(storeTile)(tile, image, first);
}

}  // namespace tristim
#endif
