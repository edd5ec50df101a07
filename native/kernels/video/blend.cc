#include "kernels/video/blend.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/video/blend.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {

void blendTiles(Tile& tile, const Tile& other, float share) {
  for (size_t c = 0; c < 4; ++c) {
    for (size_t i = 0; i < tile.paddedCount(); i += kLanes)
      hn::Store(lerp(hn::Load(df, tile.plane[c] + i), hn::Load(df, other.plane[c] + i), splat(share)), df,
                tile.plane[c] + i);
  }
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(blendTiles);

void blendTiles(Tile& tile, const Tile& other, float share) { HWY_DYNAMIC_DISPATCH(blendTiles)(tile, other, share); }

}  // namespace tristim
#endif
