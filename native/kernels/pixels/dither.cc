#include "kernels/pixels/dither.h"

#include <algorithm>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/pixels/dither.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {

// The noise is Roberts's R2 sequence, in 32-bit fractions. It has little energy at the low frequencies that the eye
// sees.
void ditherTile(Tile& tile, size_t first, size_t width) {
  constexpr uint32_t kStepRight = 3242174889U;
  constexpr uint32_t kStepDown = 2447445414U;
  constexpr float kScale = 0.98F / 255 / 4294967296.F;
  const hn::RebindToUnsigned<decltype(df)> words;
  const hn::RebindToSigned<decltype(df)> signedWords;
  const auto laneSteps = hn::Mul(hn::Iota(words, 0), hn::Set(words, kStepRight));

  // Each row's run overwrites what the last one wrote past its end.
  float noise[Tile::kCapacity + Tile::kPadding];
  for (size_t done = 0; done < tile.paddedCount();) {
    const size_t x = (first + done) % width;
    const size_t run = std::min(width - x, tile.paddedCount() - done);
    const auto rowStart = static_cast<uint32_t>((first + done) / width * kStepDown);
    for (size_t i = 0; i < run; i += kLanes) {
      const auto phase = hn::Add(laneSteps, hn::Set(words, rowStart + static_cast<uint32_t>((x + i) * kStepRight)));
      hn::StoreU(hn::Mul(hn::ConvertTo(df, hn::BitCast(signedWords, phase)), splat(kScale)), df, noise + done + i);
    }
    done += run;
  }
  for (size_t c = 0; c < 3; ++c) {
    for (size_t i = 0; i < tile.paddedCount(); i += kLanes)
      hn::Store(hn::Add(hn::Load(df, tile.plane[c] + i), hn::LoadU(df, noise + i)), df, tile.plane[c] + i);
  }
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(ditherTile);

void ditherTile(Tile& tile, size_t first, size_t width) { HWY_DYNAMIC_DISPATCH(ditherTile)(tile, first, width); }

}  // namespace tristim
#endif
