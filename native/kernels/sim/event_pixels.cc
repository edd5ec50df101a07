#include "kernels/sim/event_pixels.h"

#include <algorithm>
#include <cmath>

#include "kernels/pixels/tile_io.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sim/event_pixels.cc"
#endif
#include <hwy/foreach_target.h>

#include <hwy/cache_control.h>

#include "kernels/sim/random-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// The response is linear below this luma, and logarithmic above it.
constexpr float kKnee = 20;
constexpr float kLeastThreshold = 0.01F;

// Returns the luma of the sRGB values, with white at 255 and highlights above it.
HWY_INLINE Floats lumaAt(const Scene& scene, const Tile& tile, size_t i) {
  const auto encoded = [&](size_t c) HWY_ATTR {
    const Floats v = clamp(hn::Load(df, tile.plane[c] + i), splat(0), splat(1e18F));
    return scene.linear ? exact::encodeSrgb(v) : v;
  };
  const Floats green = encoded(1);
  return (green + (encoded(0) - green) * splat(0.2126F) + (encoded(2) - green) * splat(0.0722F)) * splat(255);
}

HWY_INLINE Floats response(Floats luma) {
  return hn::IfThenElse(luma > splat(kKnee), exact::log(luma), luma * splat(std::log(kKnee) / kKnee));
}

// One block of random words serves a pixel in each half of the tile.
struct Noise {
  static constexpr size_t kHalf = Tile::kCapacity / 2;
  alignas(64) float leak[Tile::kCapacity];
  alignas(64) uint32_t shot[Tile::kCapacity];
};

// Drawing noise is pure arithmetic, so the pixels' state is prefetched meanwhile.
HWY_INLINE void drawNoise(const RandomKey& key, size_t first, size_t length, const EventPixels& pixels, Noise& noise) {
  for (size_t i = 0; i < std::min(length, Noise::kHalf); i += kLanes) {
    for (const float* plane :
         {pixels.filtered, pixels.reference, pixels.onThreshold, pixels.offThreshold, pixels.leak}) {
      hwy::Prefetch(plane + i);
      hwy::Prefetch(plane + Noise::kHalf + i);
    }
    const Block block = randomBlock(key, countingFrom(first + i));
    const Normals pair = normals(block.a, block.b);
    hn::Store(pair.first, df, noise.leak + i);
    hn::Store(pair.second, df, noise.leak + Noise::kHalf + i);
    hn::Store(block.c, du, noise.shot + i);
    hn::Store(block.d, du, noise.shot + Noise::kHalf + i);
  }
}

}  // namespace

void startEventPixels(const EventModel& model, const Scene& scene, size_t first, size_t count, EventPixels& pixels) {
  Tile tile;
  tristim::loadTile(scene.image, first, count, tile);
  for (size_t i = 0; i < count; i += kLanes) {
    const Block block = randomBlock({model.seed, 0, RandomUse::kEventMismatch}, countingFrom(first + i));
    const Normals mismatch = normals(block.a, block.b);
    const auto threshold = [&](float nominal, Floats normal) HWY_ATTR {
      return hn::Max(splat(nominal) + normal * splat(model.thresholdStd), splat(kLeastThreshold));
    };
    const Floats on = threshold(model.onThreshold, mismatch.first);
    const Floats leakiness = exact::exp(normals(block.c, block.d).first * splat(0.1F * std::numbers::ln10_v<float>));
    const Floats level = response(lumaAt(scene, tile, i));
    hn::StoreU(level, df, pixels.filtered + i);
    hn::StoreU(level, df, pixels.reference + i);
    hn::StoreU(on, df, pixels.onThreshold + i);
    hn::StoreU(threshold(model.offThreshold, mismatch.second), df, pixels.offThreshold + i);
    hn::StoreU(leakiness * on * splat(model.leakRate), df, pixels.leak + i);
  }
}

void stepEventPixels(const EventModel& model, const Scene& scene, EventStep step, size_t first, size_t count,
                     EventPixels& pixels, Firings& firings) {
  Tile tile;
  tristim::loadTile(scene.image, first, count, tile);
  Noise noise;
  drawNoise({model.seed, step.frame, RandomUse::kEventNoise}, first, count, pixels, noise);
  size_t fired = 0;
  for (size_t i = 0; i < count; i += kLanes) {
    const Floats luma = lumaAt(scene, tile, i);
    const Floats intensity = hn::Min((luma + splat(20)) * splat(1.F / 275), splat(1));
    Floats level = response(luma);
    if (model.cutoff > 0) {
      const Floats before = hn::LoadU(df, pixels.filtered + i);
      level = before + hn::Min(intensity * splat(model.cutoff * step.length), splat(1)) * (level - before);
      hn::StoreU(level, df, pixels.filtered + i);
    }
    const Floats leak = hn::LoadU(df, pixels.leak + i) * (splat(1) - hn::Load(df, noise.leak + i) * splat(0.1F));
    const Floats reference = hn::LoadU(df, pixels.reference + i) - leak * splat(step.length);
    const Floats on = hn::LoadU(df, pixels.onThreshold + i);
    const Floats off = hn::LoadU(df, pixels.offThreshold + i);
    const Floats threshold = hn::IfThenElse(level > reference, on, off);
    const Floats most = splat(Firings::kMostEvents);
    const Ints events = hn::ConvertTo(di, clamp((level - reference) / threshold, hn::Neg(most), most));

    const Floats chance = (splat(1) - intensity * splat(0.75F)) * splat(model.shotRate * step.length / 2);
    const Words word = hn::Load(du, noise.shot + i);
    const Flags shotOn = fineUniform(hn::Not(word)) * on < chance * splat(model.onThreshold);
    const Flags shotOff = fineUniform(word) * off < chance * splat(model.offThreshold);
    const Floats moved = reference + hn::ConvertTo(df, events) * threshold;
    hn::StoreU(hn::IfThenElse(hn::Or(shotOn, shotOff), level, moved), df, pixels.reference + i);

    const Ints outcome = hn::ShiftLeft<2>(events) | hn::IfThenElseZero(hn::RebindMask(di, shotOn), hn::Set(di, 1)) |
                         hn::IfThenElseZero(hn::RebindMask(di, shotOff), hn::Set(di, 2));
    const auto active = hn::AndNot(outcome == hn::Zero(di), hn::FirstN(di, count - i));
    hn::StoreU(hn::Compress(hn::BitCast(di, countingFrom(i)), active), di, firings.position + fired);
    hn::StoreU(hn::Compress(outcome, active), di, firings.outcome + fired);
    fired += hn::CountTrue(di, active);
  }
  firings.count = fired;
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(startEventPixels);
HWY_EXPORT(stepEventPixels);

void startEventPixels(const EventModel& model, const Scene& scene, size_t first, size_t count, EventPixels& pixels) {
  HWY_DYNAMIC_DISPATCH(startEventPixels)(model, scene, first, count, pixels);
}

void stepEventPixels(const EventModel& model, const Scene& scene, EventStep step, size_t first, size_t count,
                     EventPixels& pixels, Firings& firings) {
  HWY_DYNAMIC_DISPATCH(stepEventPixels)(model, scene, step, first, count, pixels, firings);
}

}  // namespace tristim
#endif
