#include "kernels/analysis/pixel_measures.h"

#include <cstring>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/analysis/pixel_measures.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// Calls visit(tag, index, r, g, b) on vectors of a colour image's pixels, widened to the lanes of `Lane`.
template <class Sample, class Lane, class Visit>
HWY_INLINE void forEachColor(const ImageView& pixels, Visit visit) {
  const Sample* samples = pixels.samples<Sample>();
  const size_t count = pixels.pixels();
  const size_t channels = pixels.channels;
  size_t i = 0;
  const auto run = [&](auto d) HWY_ATTR {
    const hn::Rebind<Sample, decltype(d)> narrow;
    for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
      hn::Vec<decltype(narrow)> r, g, b, a;
      if (channels == 3)
        hn::LoadInterleaved3(narrow, samples + 3 * i, r, g, b);
      else
        hn::LoadInterleaved4(narrow, samples + 4 * i, r, g, b, a);
      if constexpr (std::is_same_v<Sample, Lane>)
        visit(d, i, r, g, b);
      else
        visit(d, i, hn::PromoteTo(d, r), hn::PromoteTo(d, g), hn::PromoteTo(d, b));
    }
  };
  run(hn::ScalableTag<Lane>());
  run(hn::CappedTag<Lane, 1>());
}

// Lane j of the i-th vector in a group of kChannels always holds the same channel, so nothing is shuffled.
template <class Sample, size_t kChannels>
std::array<uint64_t, 4> sumInterleaved(const Sample* samples, size_t count) {
  const hn::RebindToUnsigned<IntTag> du;
  const hn::Rebind<Sample, IntTag> narrow;
  hn::Vec<decltype(du)> sums[kChannels];
  for (auto& sum : sums) sum = hn::Zero(du);
  size_t i = 0;
  for (; i + kChannels * kLanes <= count; i += kChannels * kLanes) {
    for (size_t v = 0; v < kChannels; ++v)
      sums[v] = hn::Add(sums[v], hn::PromoteTo(du, hn::LoadU(narrow, samples + i + v * kLanes)));
  }
  uint32_t lanes[kChannels * kLanes];
  for (size_t v = 0; v < kChannels; ++v) hn::StoreU(sums[v], du, lanes + v * kLanes);
  std::array<uint64_t, 4> totals{};
  for (size_t lane = 0; lane < kChannels * kLanes; ++lane) totals[lane % kChannels] += lanes[lane];
  for (; i < count; ++i) totals[i % kChannels] += samples[i];
  return totals;
}

template <class Sample>
std::array<uint64_t, 4> sumSamples(const ImageView& pixels) {
  constexpr std::array kSums{sumInterleaved<Sample, 1>, sumInterleaved<Sample, 2>, sumInterleaved<Sample, 3>,
                             sumInterleaved<Sample, 4>};
  return kSums[pixels.channels - 1](pixels.samples<Sample>(), pixels.pixels() * pixels.channels);
}

// Every lane is tested, and a mask then keeps those that hold alpha, so nothing is shuffled.
template <class Sample>
bool findPartialAlpha(const ImageView& pixels) {
  const Sample* samples = pixels.samples<Sample>();
  const size_t channels = pixels.channels;
  const size_t count = pixels.pixels() * channels;
  const auto opaque = static_cast<Sample>(whiteOf(pixels.depth));
  const hn::ScalableTag<Sample> d;
  size_t i = 0;
  if (hn::Lanes(d) >= channels) {
    Sample limits[hn::MaxLanes(d)];
    for (size_t lane = 0; lane < hn::Lanes(d); ++lane) limits[lane] = lane % channels == channels - 1 ? opaque : 0;
    const auto limit = hn::LoadU(d, limits);
    auto found = hn::FirstN(d, 0);
    for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
      const auto values = hn::LoadU(d, samples + i);
      found = hn::Or(found, hn::And(hn::Gt(values, hn::Zero(d)), hn::Lt(values, limit)));
    }
    if (!hn::AllFalse(d, found)) return true;
  }
  for (i += channels - 1; i < count; i += channels) {
    if (samples[i] > 0 && samples[i] < opaque) return true;
  }
  return false;
}

template <class Sample>
void weigh(const ImageView& pixels, Sample* out) {
  constexpr int kRed = 9798, kGreen = 19235, kBlue = 3735, kBits = 15;
  if (pixels.channels == 1) {
    std::memcpy(out, pixels.data, pixels.bytes());
  } else if (pixels.channels == 2) {
    const Sample* samples = pixels.samples<Sample>();
    for (size_t i = 0, count = pixels.pixels(); i < count; ++i) out[i] = samples[2 * i];
  } else if constexpr (std::is_same_v<Sample, float>) {
    forEachColor<float, float>(pixels, [out](auto d, size_t i, auto r, auto g, auto b) HWY_ATTR {
      constexpr float kUnit = 1.F / (1 << kBits);
      const auto redAndBlue = hn::Add(hn::Mul(r, hn::Set(d, kRed * kUnit)), hn::Mul(b, hn::Set(d, kBlue * kUnit)));
      hn::StoreU(hn::Add(redAndBlue, hn::Mul(g, hn::Set(d, kGreen * kUnit))), d, out + i);
    });
  } else {
    forEachColor<Sample, int32_t>(pixels, [out](auto d, size_t i, auto r, auto g, auto b) HWY_ATTR {
      const hn::Rebind<Sample, decltype(d)> narrow;
      const auto sum = hn::Add(hn::Add(hn::Mul(r, hn::Set(d, kRed)), hn::Mul(g, hn::Set(d, kGreen))),
                               hn::Add(hn::Mul(b, hn::Set(d, kBlue)), hn::Set(d, 1 << (kBits - 1))));
      hn::StoreU(hn::DemoteTo(narrow, hn::ShiftRight<kBits>(sum)), narrow, out + i);
    });
  }
}

}  // namespace

std::array<uint64_t, 4> sumChannels(const ImageView& pixels) {
  return pixels.depth == Depth::kUint8 ? sumSamples<uint8_t>(pixels) : sumSamples<uint16_t>(pixels);
}

void brightnessOf(const ImageView& pixels, void* out) {
  if (pixels.depth == Depth::kUint8) return weigh(pixels, static_cast<uint8_t*>(out));
  if (pixels.depth == Depth::kUint16) return weigh(pixels, static_cast<uint16_t*>(out));
  weigh(pixels, static_cast<float*>(out));
}

bool hasPartialAlpha(const ImageView& pixels) {
  return withSampleType(pixels.depth, [&](auto zero) HWY_ATTR { return findPartialAlpha<decltype(zero)>(pixels); });
}

void cellKeysOf(const ImageView& pixels, uint32_t* keys) {
  forEachColor<uint8_t, uint32_t>(pixels, [keys](auto d, size_t i, auto r, auto g, auto b) HWY_ATTR {
    const auto top = hn::Set(d, 0xFC);
    const auto cell = hn::Or(hn::Or(hn::ShiftLeft<16>(hn::And(top, r)), hn::ShiftLeft<10>(hn::And(top, g))),
                             hn::ShiftLeft<4>(hn::And(top, b)));
    const auto rest =
        hn::Or(hn::Or(hn::ShiftLeft<4>(hn::AndNot(top, r)), hn::ShiftLeft<2>(hn::AndNot(top, g))), hn::AndNot(top, b));
    hn::StoreU(hn::Or(cell, rest), d, keys + i);
  });
}

double addToColumns(const Tile& tile, uint8_t* flags, double* columns) {
  const hn::Rebind<uint8_t, IntTag> bytes;
  HWY_ALIGN float sums[Tile::kCapacity];
  for (size_t i = 0; i < tile.paddedCount(); i += kLanes) {
    const Floats sum = hn::Add(hn::Add(hn::Load(df, tile.plane[0] + i), hn::Load(df, tile.plane[1] + i)),
                               hn::Load(df, tile.plane[2] + i));
    const auto usable =
        hn::RebindMask(di, hn::And(hn::IsFinite(sum), hn::FirstN(df, i < tile.count ? tile.count - i : 0)));
    const Ints kept = hn::IfThenElseZero(usable, hn::PromoteTo(di, hn::LoadU(bytes, flags + i)));
    hn::StoreU(hn::DemoteTo(bytes, kept), bytes, flags + i);
    hn::Store(hn::IfThenElseZero(hn::RebindMask(df, hn::Gt(kept, hn::Zero(di))), sum), df, sums + i);
  }
  const hn::ScalableTag<double> dd;
  const hn::Rebind<float, decltype(dd)> half;
  auto total = hn::Zero(dd);
  for (size_t i = 0; i < tile.paddedCount(); i += hn::Lanes(dd)) {
    const auto sum = hn::PromoteTo(dd, hn::Load(half, sums + i));
    hn::StoreU(hn::Add(hn::LoadU(dd, columns + i), sum), dd, columns + i);
    total = hn::Add(total, sum);
  }
  return hn::GetLane(hn::SumOfLanes(dd, total));
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(sumChannels);
HWY_EXPORT(brightnessOf);
HWY_EXPORT(hasPartialAlpha);
HWY_EXPORT(cellKeysOf);
HWY_EXPORT(addToColumns);

std::array<uint64_t, 4> sumChannels(const ImageView& pixels) { return HWY_DYNAMIC_DISPATCH(sumChannels)(pixels); }

void brightnessOf(const ImageView& pixels, void* out) { HWY_DYNAMIC_DISPATCH(brightnessOf)(pixels, out); }

bool hasPartialAlpha(const ImageView& pixels) { return HWY_DYNAMIC_DISPATCH(hasPartialAlpha)(pixels); }
void cellKeysOf(const ImageView& pixels, uint32_t* keys) { HWY_DYNAMIC_DISPATCH(cellKeysOf)(pixels, keys); }

double addToColumns(const Tile& tile, uint8_t* flags, double* columns) {
  return HWY_DYNAMIC_DISPATCH(addToColumns)(tile, flags, columns);
}

}  // namespace tristim
#endif
