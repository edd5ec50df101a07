// Loads the same pixels of two images as doubles. This file is included once for each SIMD target.
#if defined(TRISTIM_KERNELS_PIXEL_PAIR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TRISTIM_KERNELS_PIXEL_PAIR_INL_H
#undef TRISTIM_KERNELS_PIXEL_PAIR_INL_H
#else
#define TRISTIM_KERNELS_PIXEL_PAIR_INL_H
#endif

#include "kernels/pixels/tile_io.h"
#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {

using DoubleTag = hn::ScalableTag<double>;
using Doubles = hn::Vec<DoubleTag>;
constexpr DoubleTag dd;
constexpr size_t kDoubleLanes = hn::MaxLanes(dd);

// A pixel counts if it is finite and not transparent in both images. Any other pixel is set to 0 in both.
class PixelPair {
 public:
  void load(const ImageView& a, const ImageView& b, size_t first, size_t count) {
    loadTile(a, first, count, tiles_[0]);
    loadTile(b, first, count, tiles_[1]);
    if (!a.hasAlpha() && !b.hasAlpha() && a.depth != Depth::kFloat32 && b.depth != Depth::kFloat32) return;
    for (size_t i = 0; i < tiles_[0].paddedCount(); i += kLanes) {
      auto counts = hn::FirstN(df, kLanes);
      for (const Tile& tile : tiles_) {
        counts = hn::And(counts, hn::Gt(hn::Load(df, tile.plane[3] + i), hn::Zero(df)));
        for (size_t c = 0; c < 3; ++c) counts = hn::And(counts, hn::IsFinite(hn::Load(df, tile.plane[c] + i)));
      }
      for (Tile& tile : tiles_) {
        for (size_t c = 0; c < 3; ++c)
          hn::Store(hn::IfThenElseZero(counts, hn::Load(df, tile.plane[c] + i)), df, tile.plane[c] + i);
      }
      hn::Store(hn::IfThenElseZero(counts, splat(1)), df, tiles_[0].plane[3] + i);
    }
  }

  Doubles a(size_t channel, size_t i) const { return widen(tiles_[0].plane[channel] + i); }
  Doubles b(size_t channel, size_t i) const { return widen(tiles_[1].plane[channel] + i); }
  // Returns 1 for each pixel that counts, and 0 for the others.
  Doubles counts(size_t i) const { return a(3, i); }

 private:
  static Doubles widen(const float* from) { return hn::PromoteTo(dd, hn::Load(hn::Rebind<float, DoubleTag>(), from)); }

  Tile tiles_[2];
};

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
