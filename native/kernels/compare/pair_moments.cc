#include "kernels/compare/pair_moments.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/compare/pair_moments.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/compare/pixel_pair-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// A strip has few enough columns for their sums to stay in the L1 cache.
constexpr size_t kStrip = 128;

struct alignas(64) Columns {
  double sum[2][kStrip], squares[2][kStrip], product[kStrip], squaredError[kStrip], least[2][kStrip], most[2][kStrip];

  void reset() {
    *this = {};
    for (size_t k = 0; k < 2; ++k) {
      std::fill_n(least[k], kStrip, PairMoments::kInfinity);
      std::fill_n(most[k], kStrip, -PairMoments::kInfinity);
    }
  }

  PairMoments moments(size_t i, double count) const {
    PairMoments result;
    result.count = count;
    for (size_t k = 0; k < 2; ++k) {
      result.mean[k] = sum[k][i] / count;
      result.scatter[k] = std::max(0.0, squares[k][i] - sum[k][i] * result.mean[k]);
      result.least[k] = least[k][i];
      result.most[k] = most[k][i];
    }
    result.jointScatter = product[i] - sum[0][i] * result.mean[1];
    result.squaredError = squaredError[i];
    return result;
  }
};

HWY_INLINE void addProduct(double* to, Doubles a, Doubles b) { hn::Store(hn::MulAdd(a, b, hn::Load(dd, to)), dd, to); }

HWY_INLINE void addPixels(Columns& columns, size_t i, Doubles a, Doubles b, Doubles counts) {
  const auto counted = hn::Gt(counts, hn::Zero(dd));
  for (size_t k = 0; k < 2; ++k) {
    const Doubles v = k == 0 ? a : b;
    addProduct(columns.sum[k] + i, v, counts);
    addProduct(columns.squares[k] + i, v, v);
    const Doubles least = hn::Load(dd, columns.least[k] + i), most = hn::Load(dd, columns.most[k] + i);
    hn::Store(hn::IfThenElse(counted, hn::Min(least, v), least), dd, columns.least[k] + i);
    hn::Store(hn::IfThenElse(counted, hn::Max(most, v), most), dd, columns.most[k] + i);
  }
  addProduct(columns.product + i, a, b);
  addProduct(columns.squaredError + i, hn::Sub(a, b), hn::Sub(a, b));
}

}  // namespace

void addPairMoments(const ImageView& a, const ImageView& b, size_t cellWidth, std::span<PairMoments> cells) {
  const size_t channels = a.colorChannels();
  PixelPair pair;
  Columns columns[3];
  for (size_t x = 0; x < a.width; x += kStrip) {
    const size_t length = std::min(kStrip, a.width - x);
    alignas(64) double counts[kStrip] = {};
    for (size_t c = 0; c < channels; ++c) columns[c].reset();
    for (size_t y = 0; y < a.height; ++y) {
      pair.load(a, b, y * a.width + x, length);
      for (size_t i = 0; i < length; i += kDoubleLanes) {
        addProduct(counts + i, pair.counts(i), pair.counts(i));
        for (size_t c = 0; c < channels; ++c) addPixels(columns[c], i, pair.a(c, i), pair.b(c, i), pair.counts(i));
      }
    }
    for (size_t i = 0; i < length; ++i) {
      PairMoments* cell = &cells[(x + i) / cellWidth * 3];
      for (size_t c = 0; c < channels && counts[i] > 0; ++c) cell[c].merge(columns[c].moments(i, counts[i]));
    }
  }
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(addPairMoments);

void addPairMoments(const ImageView& a, const ImageView& b, size_t cellWidth, std::span<PairMoments> cells) {
  HWY_DYNAMIC_DISPATCH(addPairMoments)(a, b, cellWidth, cells);
}

}  // namespace tristim
#endif
