#include "kernels/compare/ssim.h"

#include <algorithm>
#include <vector>

#include "core/task.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/compare/ssim.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/compare/pixel_pair-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// The largest window whose 8-bit sums of products, times its area, fit 32 bits.
constexpr size_t kLargestExactWindow = 11;
// A strip is this many windows wide, so that its column sums stay in the L1 cache.
constexpr size_t kStripWindows = 480;

// With s = a + b and d = a − b, SSIM needs only the sums of s, d, s² and d² over a window.
enum Sum : uint8_t { kS, kD, kSs, kDd, kSumCount };

// SSIM's two stabilising constants, scaled for use with sums instead of means.
struct Stabilizers {
  Stabilizers(size_t size, double white) {
    const auto area = static_cast<double>(size * size);
    mean = 2 * (0.01 * white) * (0.01 * white) * area * area;
    variance = 2 * (0.03 * white) * (0.03 * white) * area * (area - 1);
  }
  double mean, variance;
};

// Computes SSIM from the squared sums of s and d, and their variances times n(n − 1).
template <class V>
HWY_INLINE V ssimOf(V squareS, V squareD, V spreadS, V spreadD, V meanConstant, V varianceConstant) {
  const V means = hn::Add(squareS, meanConstant);
  const V spreads = hn::Add(spreadS, varianceConstant);
  return hn::Div(hn::Mul(hn::Sub(means, squareD), hn::Sub(spreads, spreadD)),
                 hn::Mul(hn::Add(means, squareD), hn::Add(spreads, spreadD)));
}

HWY_INLINE Ints loadBytes(const uint8_t* from, size_t available) {
  const hn::Rebind<uint8_t, IntTag> d;
  if (HWY_LIKELY(available >= kLanes)) return hn::PromoteTo(di, hn::LoadU(d, from));
  uint8_t tail[kLanes] = {};
  std::copy_n(from, available, tail);
  return hn::PromoteTo(di, hn::LoadU(d, tail));
}

// Sums SSIM for opaque 8-bit images, with exact integer window sums. Channels stay interleaved, so a window's columns
// lie `channels` apart.
double sumBytes(const ImageView& a, const ImageView& b, size_t size, size_t x, size_t across, size_t first,
                size_t end) {
  constexpr size_t kStride = 3 * (kStripWindows + 2 * Tile::kPadding);
  // Each lane of `plain` holds the sum of s in its low half and the sum of d in its high half.
  alignas(64) int32_t plain[kStride] = {}, squaresS[kStride] = {}, squaresD[kStride] = {};
  const size_t channels = a.channels;
  const size_t length = (across + size - 1) * channels;
  const size_t windows = across * channels;
  const Stabilizers constants(size, 255);
  const Floats meanConstant = splat(static_cast<float>(constants.mean));
  const Floats varianceConstant = splat(static_cast<float>(constants.variance));
  const Ints area = hn::Set(di, static_cast<int>(size * size));
  const auto add = [](int32_t* to, Ints change) { hn::Store(hn::Add(hn::Load(di, to), change), di, to); };

  double dissimilarity = 0;
  for (size_t y = first; y < end + size - 1; ++y) {
    const bool slides = y >= first + size;
    const size_t entering = y * a.rowBytes() + x * channels;
    const size_t leaving = entering - size * a.rowBytes();
    for (size_t i = 0; i < length; i += kLanes) {
      const Ints newA = loadBytes(a.data + entering + i, length - i);
      const Ints newB = loadBytes(b.data + entering + i, length - i);
      const Ints oldA = slides ? loadBytes(a.data + leaving + i, length - i) : hn::Zero(di);
      const Ints oldB = slides ? loadBytes(b.data + leaving + i, length - i) : hn::Zero(di);
      const Ints changeA = hn::Sub(newA, oldA), changeB = hn::Sub(newB, oldB);
      const Ints bothA = hn::Add(newA, oldA), bothB = hn::Add(newB, oldB);
      const Ints changeS = hn::Add(changeA, changeB), changeD = hn::Sub(changeA, changeB);
      add(plain + i, hn::Add(changeS, hn::ShiftLeft<16>(changeD)));
      add(squaresS + i, hn::Mul(changeS, hn::Add(bothA, bothB)));
      add(squaresD + i, hn::Mul(changeD, hn::Sub(bothA, bothB)));
    }
    if (y + 1 < first + size) continue;

    Floats row = hn::Zero(df);
    for (size_t i = 0; i < windows; i += kLanes) {
      Ints packed = hn::Zero(di), ss = packed, differences = packed;
      for (size_t at = i; at < i + size * channels; at += channels) {
        packed = hn::Add(packed, hn::LoadU(di, plain + at));
        ss = hn::Add(ss, hn::LoadU(di, squaresS + at));
        differences = hn::Add(differences, hn::LoadU(di, squaresD + at));
      }
      const Ints s = hn::And(packed, hn::Set(di, 0xffff));
      const Ints d = hn::ShiftRight<16>(packed);
      // The products may wrap around, but their differences fit.
      const auto spread = [&](Ints squares, Ints sum) {
        return hn::ConvertTo(df, hn::Sub(hn::Mul(area, squares), hn::Mul(sum, sum)));
      };
      const auto square = [](Ints sum) { return hn::Mul(hn::ConvertTo(df, sum), hn::ConvertTo(df, sum)); };
      const Floats ssim =
          ssimOf(square(s), square(d), spread(ss, s), spread(differences, d), meanConstant, varianceConstant);
      row = hn::Add(row, hn::IfThenElseZero(hn::FirstN(df, std::min(kLanes, windows - i)), hn::Sub(splat(1), ssim)));
    }
    dissimilarity += hn::GetLane(hn::SumOfLanes(df, row));
  }
  return static_cast<double>(windows * (end - first)) - dissimilarity;
}

// For each column of a strip, holds the four sums of each channel and the number of pixels that count. It uses doubles,
// and works for any image.
class ColumnSums {
 public:
  ColumnSums(const ImageView& a, const ImageView& b, size_t x, size_t length)
      : a_(a),
        b_(b),
        x_(x),
        length_(length),
        stride_(length + 2 * Tile::kPadding),
        sums_((3 * kSumCount + 1) * stride_) {}

  double* of(size_t channel, size_t sum) { return sums_.data() + (channel * kSumCount + sum) * stride_; }
  double* counts() { return of(3, 0); }

  void addRow(size_t y, double sign) {
    const auto add = [&](double* to, Doubles change) {
      hn::StoreU(hn::MulAdd(change, hn::Set(dd, sign), hn::LoadU(dd, to)), dd, to);
    };
    for (size_t start = 0; start < length_; start += Tile::kCapacity) {
      const size_t count = std::min(Tile::kCapacity, length_ - start);
      pair_.load(a_, b_, y * a_.width + x_ + start, count);
      for (size_t i = 0; i < count; i += kDoubleLanes) {
        add(counts() + start + i, pair_.counts(i));
        for (size_t c = 0; c < a_.colorChannels(); ++c) {
          const Doubles s = hn::Add(pair_.a(c, i), pair_.b(c, i));
          const Doubles d = hn::Sub(pair_.a(c, i), pair_.b(c, i));
          add(of(c, kS) + start + i, s);
          add(of(c, kD) + start + i, d);
          add(of(c, kSs) + start + i, hn::Mul(s, s));
          add(of(c, kDd) + start + i, hn::Mul(d, d));
        }
      }
    }
  }

 private:
  ImageView a_, b_;
  size_t x_, length_, stride_;
  std::vector<double> sums_;
  PixelPair pair_;
};

SsimSum sumAny(const ImageView& a, const ImageView& b, size_t size, size_t x, size_t across, size_t first, size_t end) {
  ColumnSums columns(a, b, x, across + size - 1);
  const Stabilizers constants(size, 1);
  const Doubles area = hn::Set(dd, static_cast<double>(size * size));
  Doubles total = hn::Zero(dd);
  size_t windows = 0;
  for (size_t y = first; y < end + size - 1; ++y) {
    throwIfCancelled();
    if (y >= first + size) columns.addRow(y - size, -1);
    columns.addRow(y, 1);
    if (y + 1 < first + size) continue;
    for (size_t i = 0; i < across; i += kDoubleLanes) {
      const auto window = [&](const double* sums) {
        Doubles sum = hn::Zero(dd);
        for (size_t k = 0; k < size; ++k) sum = hn::Add(sum, hn::LoadU(dd, sums + i + k));
        return sum;
      };
      const auto whole =
          hn::And(hn::FirstN(dd, std::min(kDoubleLanes, across - i)), hn::Eq(window(columns.counts()), area));
      windows += hn::CountTrue(dd, whole) * a.colorChannels();
      for (size_t c = 0; c < a.colorChannels(); ++c) {
        const Doubles s = window(columns.of(c, kS)), d = window(columns.of(c, kD));
        const Doubles squareS = hn::Mul(s, s), squareD = hn::Mul(d, d);
        const auto spread = [&](Sum squares, Doubles square) {
          return hn::Max(hn::MulSub(area, window(columns.of(c, squares)), square), hn::Zero(dd));
        };
        const Doubles ssim = ssimOf(squareS, squareD, spread(kSs, squareS), spread(kDd, squareD),
                                    hn::Set(dd, constants.mean), hn::Set(dd, constants.variance));
        total = hn::Add(total, hn::IfThenElseZero(whole, ssim));
      }
    }
  }
  return {hn::GetLane(hn::SumOfLanes(dd, total)), static_cast<double>(windows)};
}

}  // namespace

SsimSum sumSsim(const ImageView& a, const ImageView& b, size_t size, size_t first, size_t end) {
  const bool exact = a.depth == Depth::kUint8 && b.depth == Depth::kUint8 && !a.hasAlpha() && !b.hasAlpha() &&
                     size <= kLargestExactWindow;
  const size_t columns = a.width - size + 1;
  SsimSum sum;
  for (size_t x = 0; x < columns; x += kStripWindows) {
    const size_t across = std::min(kStripWindows, columns - x);
    const SsimSum strip = exact ? SsimSum{sumBytes(a, b, size, x, across, first, end),
                                          static_cast<double>(across * a.channels * (end - first))}
                                : sumAny(a, b, size, x, across, first, end);
    sum.total += strip.total;
    sum.windows += strip.windows;
  }
  return sum;
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(sumSsim);

SsimSum sumSsim(const ImageView& a, const ImageView& b, size_t size, size_t first, size_t end) {
  return HWY_DYNAMIC_DISPATCH(sumSsim)(a, b, size, first, end);
}

}  // namespace tristim
#endif
