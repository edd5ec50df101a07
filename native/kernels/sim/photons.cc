#include "kernels/sim/photons.h"

#include <cmath>
#include <cstring>

#include "kernels/sim/counts.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sim/photons.cc"
#endif
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>

#include "kernels/sim/random-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

constexpr size_t kCapacity = Tile::kCapacity;

template <class Count>
HWY_INLINE void interleave(const Count (&planes)[3][kCapacity], size_t channels, size_t length, uint8_t* out) {
  if (channels == 1) {
    std::memcpy(out, planes[0], length * sizeof(Count));
    return;
  }
  constexpr hn::ScalableTag<Count> d;
  auto* mixed = reinterpret_cast<Count*>(out);
  size_t i = 0;
  for (; i + hn::Lanes(d) <= length; i += hn::Lanes(d)) {
    hn::StoreInterleaved3(hn::Load(d, planes[0] + i), hn::Load(d, planes[1] + i), hn::Load(d, planes[2] + i), d,
                          mixed + 3 * i);
  }
  for (; i < length; ++i) {
    for (size_t c = 0; c < 3; ++c) mixed[3 * i + c] = planes[c][i];
  }
}

// Packs eight bytes of 0 or 1 into one byte, with the first in the highest bit.
HWY_INLINE uint8_t packEight(const uint8_t* flags) {
  uint64_t bytes = 0;
  std::memcpy(&bytes, flags, sizeof bytes);
  return static_cast<uint8_t>((bytes * 0x8040201008040201) >> 56);
}

// Draws 16 random bits for each sample of a plane, so one block serves eight samples.
HWY_INLINE void drawHalfWords(const RandomKey& key, uint32_t c, size_t pixel, size_t samples, uint32_t* words) {
  constexpr size_t kStep = Tile::kPadding;
  for (size_t group = 0; 2 * group < samples; group += 4 * kStep) {
    for (size_t i = group; i < group + kStep; i += kLanes) {
      const Block block = randomBlock(key, countingFrom(i), c, static_cast<uint32_t>(pixel));
      hn::Store(block.a, du, words + i);
      hn::Store(block.b, du, words + i + kStep);
      hn::Store(block.c, du, words + i + 2 * kStep);
      hn::Store(block.d, du, words + i + 3 * kStep);
    }
  }
}

// Sixteen random bits decide all but one sample in 65,536. More bits are drawn for that one.
HWY_INLINE void detectPlane(const RandomKey& key, const Tile& odds, uint32_t c, size_t pixel, uint8_t* fired) {
  constexpr uint32_t kRefining = 4;
  const size_t end = odds.paddedCount();
  alignas(64) uint32_t words[kCapacity / 2];
  drawHalfWords(key, c, pixel, end, words);
  for (size_t i = 0; i < end; i += kLanes) {
    const auto bits = hn::Load(hn::Rebind<uint16_t, FloatTag>(), reinterpret_cast<const uint16_t*>(words) + i);
    const Floats chance = hn::Load(df, odds.plane[c] + i);
    const Floats rest = hn::Abs(chance) * splat(65536) - hn::ConvertTo(df, hn::PromoteTo(di, bits));
    Flags rarer = rest > splat(0);
    if (HWY_UNLIKELY(!hn::AllFalse(df, hn::And(rarer, rest < splat(1)))))
      rarer = uniform(randomBlock(key, countingFrom(pixel + i), kRefining + c).a) < rest;
    const Words hit = hn::ShiftRight<31>(hn::BitCast(du, hn::IfThenElse(rarer, hn::Neg(chance), chance)));
    hn::Store(hn::U8FromU32(hit), hn::Rebind<uint8_t, FloatTag>(), fired + i);
  }
}

void detectOnce(const SpadSettings& settings, const Tile& odds, size_t pixel, uint8_t* out) {
  const size_t channels = settings.channels;
  const RandomKey key = settings.key;
  alignas(64) uint8_t fired[3][kCapacity] = {};
  for (uint32_t c = 0; c < channels; ++c) {
    // The output memory is prefetched while the random numbers are drawn.
    for (size_t i = 0; !settings.packed && i < odds.count; i += 64) hwy::Prefetch(out + c * odds.count + i);
    detectPlane(key, odds, c, pixel, fired[c]);
  }
  if (!settings.packed) return interleave(fired, channels, odds.count, out);
  // The tile's padding is dark, so a row's spare bits are 0.
  for (size_t c = 0; c < channels; ++c) {
    for (size_t i = 0, end = odds.count; i < end; i += 8) out[i / 8 * channels + c] = packEight(fired[c] + i);
  }
}

template <class Count>
void detectMany(const SpadSettings& settings, const Tile& odds, size_t pixel, uint8_t* out) {
  using Whole = std::conditional_t<sizeof(Count) <= 2, int32_t, int64_t>;
  const auto trials = static_cast<Whole>(settings.bitplanes);
  const size_t length = odds.paddedCount();
  alignas(64) Count planes[3][kCapacity] = {};
  Counts counts;
  for (uint32_t c = 0; c < settings.channels; ++c) {
    const float* chances = odds.plane[c];
    for (size_t i = 0; i < length; i += kLanes)
      hn::Store(hn::Abs(hn::Load(df, chances + i)) * splat(static_cast<float>(trials)), df, counts.mean + i);
    tristim::drawBinomial({settings.key, pixel, c}, static_cast<float>(trials), length, counts);
    for (size_t i = 0; i < length; ++i) {
      const Whole rarer = static_cast<Whole>(counts.mean[i]) + static_cast<Whole>(counts.excess[i]);
      planes[c][i] = static_cast<Count>(std::signbit(chances[i]) ? trials - rarer : rarer);
    }
  }
  interleave(planes, settings.channels, odds.count, out);
}

}  // namespace

void lightToOdds(const SpadSettings& settings, Tile& tile) {
  const size_t end = tile.paddedCount();
  for (size_t i = 0; settings.mixToGray && i < end; i += kLanes) {
    const Floats luminance = hn::Load(df, tile.plane[0] + i) * splat(0.2126F) +
                             hn::Load(df, tile.plane[1] + i) * splat(0.7152F) +
                             hn::Load(df, tile.plane[2] + i) * splat(0.0722F);
    hn::Store(luminance, df, tile.plane[0] + i);
  }
  const Floats gain = splat(settings.fluxGain);
  for (size_t c = 0; c < settings.channels; ++c) {
    for (size_t i = 0; i < end; i += kLanes) {
      const Floats flux = hn::Abs(hn::Load(df, tile.plane[c] + i) * gain);
      const Floats miss = exact::exp(hn::Neg(flux));
      const Floats faint = flux * exact::polynomial(flux, 1.F / 120, -1.F / 24, 1.F / 6, -0.5F, 1.F);
      const Floats hit = hn::IfThenElse(flux < splat(0.1F), faint, splat(1) - miss);
      hn::Store(hn::IfThenElse(miss < hit, hn::Neg(miss), hit), df, tile.plane[c] + i);
    }
  }
}

void detectPhotons(const SpadSettings& settings, const Tile& odds, size_t pixel, uint8_t* out) {
  if (settings.bitplanes == 1) return detectOnce(settings, odds, pixel, out);
  if (settings.sampleBytes == 1) return detectMany<uint8_t>(settings, odds, pixel, out);
  if (settings.sampleBytes == 2) return detectMany<uint16_t>(settings, odds, pixel, out);
  if (settings.sampleBytes == 4) return detectMany<uint32_t>(settings, odds, pixel, out);
  detectMany<uint64_t>(settings, odds, pixel, out);
}

void readOut(const ReadoutSettings& settings, const float* sums, size_t length, size_t pixel, uint32_t channel,
             float* codes) {
  constexpr float kMostElectrons = 0x1p60F;
  Counts counts;
  for (size_t i = 0; i < length; i += kLanes)
    hn::Store(atMost(hn::LoadU(df, sums + i) * splat(settings.exposure), splat(kMostElectrons)), df, counts.mean + i);
  tristim::drawPoisson({settings.key, pixel, channel}, length, counts);
  const Floats highest = splat(settings.highestCode);
  for (size_t i = 0; i < length; i += kLanes) {
    const Floats captured = hn::Floor(hn::Load(df, counts.mean + i)) + hn::Load(df, counts.excess + i);
    const Floats noise = normals(hn::Load(du, counts.spare[0] + i), hn::Load(du, counts.spare[1] + i)).first;
    const Floats electrons = hn::Min(captured, splat(settings.fullWell)) + noise * splat(settings.readoutStd);
    hn::Store(hn::Round(clamp(electrons * splat(settings.isoGain), splat(0), highest)) / highest, df, codes + i);
  }
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(lightToOdds);
HWY_EXPORT(detectPhotons);
HWY_EXPORT(readOut);

void lightToOdds(const SpadSettings& settings, Tile& tile) { HWY_DYNAMIC_DISPATCH(lightToOdds)(settings, tile); }

void detectPhotons(const SpadSettings& settings, const Tile& odds, size_t pixel, uint8_t* out) {
  HWY_DYNAMIC_DISPATCH(detectPhotons)(settings, odds, pixel, out);
}

void readOut(const ReadoutSettings& settings, const float* sums, size_t length, size_t pixel, uint32_t channel,
             float* codes) {
  HWY_DYNAMIC_DISPATCH(readOut)(settings, sums, length, pixel, channel, codes);
}

}  // namespace tristim
#endif
