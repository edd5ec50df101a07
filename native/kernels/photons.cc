#include "kernels/photons.h"

#include <cstring>

#include "kernels/counts.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/photons.cc"
#include <hwy/foreach_target.h>

#include "kernels/random-inl.h"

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
  constexpr hn::CappedTag<Count, Tile::kPadding> d;
  alignas(64) Count mixed[3 * kCapacity];
  for (size_t i = 0; i < length; i += hn::Lanes(d)) {
    hn::StoreInterleaved3(hn::Load(d, planes[0] + i), hn::Load(d, planes[1] + i), hn::Load(d, planes[2] + i), d,
                          mixed + 3 * i);
  }
  std::memcpy(out, mixed, 3 * length * sizeof(Count));
}

// Eight bytes of 0 or 1 as the bits of one, the first highest.
HWY_INLINE uint8_t packEight(const uint8_t* flags) {
  uint64_t bytes = 0;
  std::memcpy(&bytes, flags, sizeof bytes);
  return static_cast<uint8_t>((bytes * 0x8040201008040201) >> 56);
}

// A pixel fires if its first photon, after an exponential wait, arrives within the exposure.
void detectOnce(const SpadSettings& settings, const Tile& light, size_t pixel, uint8_t* out) {
  constexpr hn::Rebind<uint8_t, FloatTag> bytes;
  alignas(64) uint8_t fired[3][kCapacity];
  const auto detect = [&](size_t c, size_t i, Words word) HWY_ATTR {
    const Floats flux = hn::Load(df, light.plane[c] + i) * splat(settings.fluxGain);
    const auto hit = hn::RebindMask(di, hn::Neg(exact::log(fineUniform(word))) < flux);
    hn::StoreU(hn::DemoteTo(bytes, hn::IfThenElseZero(hit, hn::Set(di, 1))), bytes, fired[c] + i);
  };
  for (size_t i = 0, end = light.paddedCount(); i < end; i += kLanes) {
    const Block block = randomBlock(settings.key, countingFrom(pixel + i));
    detect(0, i, block.a);
    if (settings.channels == 1) continue;
    detect(1, i, block.b);
    detect(2, i, block.c);
  }
  if (!settings.packed) return interleave(fired, settings.channels, light.count, out);
  // The tile's padding is dark, so a row's spare bits are 0.
  for (size_t i = 0; i < light.count; i += 8) {
    for (size_t c = 0; c < settings.channels; ++c) *out++ = packEight(fired[c] + i);
  }
}

template <class Count>
void detectMany(const SpadSettings& settings, Tile& light, size_t pixel, uint8_t* out) {
  using Whole = std::conditional_t<sizeof(Count) <= 2, int32_t, int64_t>;
  const auto trials = static_cast<Whole>(settings.bitplanes);
  const size_t length = light.paddedCount();
  alignas(64) Count planes[3][kCapacity];
  Counts counts;
  for (uint32_t c = 0; c < settings.channels; ++c) {
    // Whichever of hits and misses is the rarer is drawn. The plane of light is left holding the chance of a miss.
    float* misses = light.plane[c];
    for (size_t i = 0; i < length; i += kLanes) {
      const Floats flux = hn::Load(df, misses + i) * splat(settings.fluxGain);
      const Floats miss = exact::exp(hn::Neg(flux));
      const Floats faint = flux * exact::polynomial(flux, 1.F / 120, -1.F / 24, 1.F / 6, -0.5F, 1.F);
      const Floats hit = hn::IfThenElse(flux < splat(0.1F), faint, splat(1) - miss);
      hn::Store(miss, df, misses + i);
      hn::Store(hn::Min(hit, miss) * splat(static_cast<float>(trials)), df, counts.mean + i);
    }
    tristim::drawBinomial({settings.key, pixel, c}, static_cast<float>(trials), length, counts);
    for (size_t i = 0; i < length; ++i) {
      const Whole rarer = static_cast<Whole>(counts.mean[i]) + static_cast<Whole>(counts.excess[i]);
      planes[c][i] = static_cast<Count>(misses[i] < 0.5F ? trials - rarer : rarer);
    }
  }
  interleave(planes, settings.channels, light.count, out);
}

}  // namespace

void detectPhotons(const SpadSettings& settings, Tile& light, size_t pixel, uint8_t* out) {
  for (size_t i = 0, end = settings.mixToGray ? light.paddedCount() : 0; i < end; i += kLanes) {
    const Floats luminance = hn::Load(df, light.plane[0] + i) * splat(0.2126F) +
                             hn::Load(df, light.plane[1] + i) * splat(0.7152F) +
                             hn::Load(df, light.plane[2] + i) * splat(0.0722F);
    hn::Store(luminance, df, light.plane[0] + i);
  }
  if (settings.bitplanes == 1) return detectOnce(settings, light, pixel, out);
  if (settings.sampleBytes == 1) return detectMany<uint8_t>(settings, light, pixel, out);
  if (settings.sampleBytes == 2) return detectMany<uint16_t>(settings, light, pixel, out);
  if (settings.sampleBytes == 4) return detectMany<uint32_t>(settings, light, pixel, out);
  detectMany<uint64_t>(settings, light, pixel, out);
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

HWY_EXPORT(detectPhotons);
HWY_EXPORT(readOut);

void detectPhotons(const SpadSettings& settings, Tile& light, size_t pixel, uint8_t* out) { HWY_DYNAMIC_DISPATCH(detectPhotons)(settings, light, pixel, out); }

void readOut(const ReadoutSettings& settings, const float* sums, size_t length, size_t pixel, uint32_t channel, float* codes) { HWY_DYNAMIC_DISPATCH(readOut)(settings, sums, length, pixel, channel, codes); }

}  // namespace tristim
#endif
