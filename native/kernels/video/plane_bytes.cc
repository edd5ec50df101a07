#include "kernels/video/plane_bytes.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/video/plane_bytes.cc"
#endif
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

using ShortTag = hn::ScalableTag<int16_t>;
using Shorts = hn::Vec<ShortTag>;
constexpr ShortTag ds;
constexpr hn::RebindToUnsigned<ShortTag> du;
constexpr hn::ScalableTag<uint8_t> db;
constexpr size_t kShortLanes = hn::MaxLanes(ds);
constexpr size_t kByteLanes = hn::MaxLanes(db);

// A run is short enough that its sums fit in 16-bit lanes.
constexpr size_t kRunPixels = std::min<size_t>(2048, 256 * kShortLanes);
// The widest vector, in bytes.
constexpr size_t kMargin = 64;
constexpr int kFractionBits = 5;

// A run of pixels as three planes of bytes. They are written in pairs, with the even pixel in the low byte.
struct Run {
  alignas(64) uint16_t pairs[3][kRunPixels / 2 + 2 * kMargin];
  size_t offset = 0;

  const uint8_t* plane(size_t c) const { return reinterpret_cast<const uint8_t*>(pairs[c]) + offset; }
};

HWY_INLINE Shorts shorts(float value) { return hn::Set(ds, static_cast<int16_t>(value + (value < 0 ? -0.5F : 0.5F))); }

// Converts a gain to a factor for MulHigh, whose other operand is scaled up by 256.
HWY_INLINE Shorts factor(float gain) { return shorts(gain * (256 << kFractionBits)); }

// Loads `length` chroma samples for row y from column `first`, plus one on each side, as 128·(code − 128).
void loadChroma(const Planes& planes, size_t plane, size_t first, size_t y, size_t length, int16_t* HWY_RESTRICT to) {
  const size_t width = planes.chromaWidth();
  const ChromaRows rows = planes.chromaRows(y);
  const auto* codes = static_cast<const uint8_t*>(planes.data) + planes.start(plane);
  const uint8_t *own = codes + rows.own * width, *other = codes + rows.other * width;
  const Shorts share = shorts(16 * std::round(8 * rows.share));
  const auto column = [&](size_t at) {
    const hn::Rebind<uint8_t, ShortTag> d;
    const Shorts near = hn::PromoteTo(ds, hn::LoadU(d, own + at));
    const Shorts step = hn::Mul(hn::Sub(hn::PromoteTo(ds, hn::LoadU(d, other + at)), near), share);
    return hn::Add(hn::Sub(hn::ShiftLeft<7>(near), hn::Set(ds, 128 * 128)), step);
  };
  for (size_t i = 0; i < length + kShortLanes; i += kShortLanes) {
    hwy::Prefetch(own + first + i + 2 * width);
    hn::Store(column(first + i), ds, to + i);
  }
  to[-1] = hn::GetLane(column(std::max<size_t>(first, 1) - 1));
  if (first + length == width) to[length] = to[length - 1];
}

// R, G and B, each from 0 to 255.
using Codes = std::array<hn::Vec<decltype(du)>, 3>;

// Calls take(i, even pixels, odd pixels) for each vector of pairs. Pair 0 holds the pixel at x.
template <bool kSitedLeft, class Take>
HWY_INLINE void decodePairsAs(const Planes& planes, size_t x, size_t y, size_t count, const Take& take) {
  const size_t length = (count + x % 2 + 1) / 2;
  alignas(64) int16_t storage[2][kRunPixels / 2 + 3 * kMargin];
  int16_t *blue = storage[0] + kMargin, *red = storage[1] + kMargin;
  loadChroma(planes, 1, x / 2, y, length, blue);
  loadChroma(planes, 2, x / 2, y, length, red);

  const ChromaGains gains = planes.chromaGains(255);
  const Shorts toRed = factor(gains.red), toBlue = factor(gains.blue);
  const Shorts greenFromRed = factor(gains.greenFromRed), greenFromBlue = factor(gains.greenFromBlue);
  const float lumaGain = 255 / planes.lumaSpan();
  const auto toLuma = hn::BitCast(du, factor(lumaGain));
  // Adding half a code rounds the result, and one more fixed-point step makes up for truncation in the products.
  const Shorts bias = shorts((0.5F - planes.black() * lumaGain) * (1 << kFractionBits) + 1);
  const Shorts leftShare = shorts(16 * planes.sitingX), rightShare = shorts(16 * (1 - planes.sitingX));
  const uint8_t* luma = static_cast<const uint8_t*>(planes.data) + y * planes.width + x - x % 2;

  for (size_t i = 0; i < length; i += kShortLanes) {
    const auto pixels = [&](hn::Vec<decltype(du)> codes, ptrdiff_t side, Shorts share) {
      const auto chroma = [&](const int16_t* from) {
        const Shorts near = hn::Load(ds, from + i);
        const Shorts far = hn::LoadU(ds, from + i + side);
        if (kSitedLeft) return hn::Add(near, side < 0 ? near : far);
        return hn::Add(hn::Add(near, near), hn::Mul(hn::ShiftRight<4>(hn::Sub(far, near)), share));
      };
      const Shorts level = hn::Add(hn::BitCast(ds, hn::MulHigh(codes, toLuma)), bias);
      const auto code = [&](Shorts difference) {
        const Shorts whole = hn::ShiftRight<kFractionBits>(hn::Add(level, difference));
        return hn::BitCast(du, hn::Min(hn::Max(whole, hn::Zero(ds)), hn::Set(ds, 255)));
      };
      const Shorts cb = chroma(blue), cr = chroma(red);
      return Codes{code(hn::MulHigh(cr, toRed)),
                   code(hn::Add(hn::MulHigh(cr, greenFromRed), hn::MulHigh(cb, greenFromBlue))),
                   code(hn::MulHigh(cb, toBlue))};
    };
    const auto both = hn::LoadU(du, reinterpret_cast<const uint16_t*>(luma + 2 * i));
    hwy::Prefetch(luma + 2 * i + 2 * planes.width);
    take(i, pixels(hn::ShiftLeft<8>(both), -1, leftShare), pixels(hn::And(both, hn::Set(du, 0xff00)), 1, rightShare));
  }
}

// Nearly all video sites its chroma on the even pixels, and specialising for that saves a fifth of the arithmetic.
template <class Take>
HWY_INLINE void decodePairs(const Planes& planes, size_t x, size_t y, size_t count, const Take& take) {
  if (planes.sitingX == 0)
    decodePairsAs<true>(planes, x, y, count, take);
  else
    decodePairsAs<false>(planes, x, y, count, take);
}

void decodeRun(const Planes& planes, size_t x, size_t y, size_t count, Run& run) {
  run.offset = x % 2;
  decodePairs(planes, x, y, count, [&](size_t i, const Codes& even, const Codes& odd) {
    for (size_t c = 0; c < 3; ++c) hn::Store(hn::Or(even[c], hn::ShiftLeft<8>(odd[c])), du, run.pairs[c] + i);
  });
  // Padding with zeros lets the last vector be summed whole.
  for (auto& plane : run.pairs) std::memset(reinterpret_cast<uint8_t*>(plane) + run.offset + count, 0, kMargin);
}

void addRun(const Planes& planes, size_t x, size_t y, size_t count, std::array<uint64_t, 3>& sums) {
  const size_t end = x % 2 + count;
  Codes totals{hn::Zero(du), hn::Zero(du), hn::Zero(du)};
  decodePairs(planes, x, y, count, [&](size_t i, Codes even, Codes odd) {
    if (HWY_UNLIKELY(i == 0 || 2 * (i + kShortLanes) > end)) {
      const auto evenInside =
          hn::AndNot(hn::FirstN(du, i == 0 ? x % 2 : 0), hn::FirstN(du, std::min((end + 1) / 2 - i, kShortLanes)));
      const auto oddInside = hn::FirstN(du, std::min(end / 2 - i, kShortLanes));
      for (size_t c = 0; c < 3; ++c) {
        even[c] = hn::IfThenElseZero(evenInside, even[c]);
        odd[c] = hn::IfThenElseZero(oddInside, odd[c]);
      }
    }
    for (size_t c = 0; c < 3; ++c) totals[c] = hn::Add(totals[c], hn::Add(even[c], odd[c]));
  });
  for (size_t c = 0; c < 3; ++c) {
    alignas(64) uint16_t lanes[kShortLanes];
    hn::Store(totals[c], du, lanes);
    sums[c] += std::accumulate(lanes, lanes + kShortLanes, uint32_t{0});
  }
}

uint64_t sumOfGray(const Run& run, size_t count) {
  Ints total = hn::Zero(di);
  for (size_t i = 0; i < count; i += kLanes) {
    const auto term = [&](size_t c, int weight) {
      return hn::Mul(hn::PromoteTo(di, hn::LoadU(hn::Rebind<uint8_t, IntTag>(), run.plane(c) + i)),
                     hn::Set(di, weight));
    };
    const Ints mixed = hn::Add(hn::Add(term(0, 9798), term(1, 19235)), hn::Add(term(2, 3735), hn::Set(di, 16384)));
    total = hn::Add(total, hn::ShiftRight<15>(mixed));
  }
  return static_cast<uint64_t>(hn::GetLane(hn::SumOfLanes(di, total)));
}

}  // namespace

void decodeRowBytes(const Planes& planes, size_t x, size_t y, size_t count, uint8_t* rgb) {
  Run run;
  for (size_t start = 0; start < count; start += kRunPixels) {
    const size_t length = std::min(kRunPixels, count - start);
    decodeRun(planes, x + start, y, length, run);
    for (size_t i = 0; i < length; i += kByteLanes) {
      const auto channel = [&](size_t c) { return hn::LoadU(db, run.plane(c) + i); };
      uint8_t tail[3 * kByteLanes];
      uint8_t* to = rgb + 3 * (start + i);
      const bool whole = i + kByteLanes <= length;
      hn::StoreInterleaved3(channel(0), channel(1), channel(2), db, whole ? to : tail);
      if (!whole) std::memcpy(to, tail, 3 * (length - i));
    }
  }
}

void addRowBytes(const Planes& planes, size_t x, size_t y, size_t count, bool gray, std::array<uint64_t, 3>& sums) {
  Run run;
  for (size_t start = 0; start < count; start += kRunPixels) {
    const size_t length = std::min(kRunPixels, count - start);
    if (gray) {
      decodeRun(planes, x + start, y, length, run);
      sums[0] += sumOfGray(run, length);
    } else {
      addRun(planes, x + start, y, length, sums);
    }
  }
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(decodeRowBytes);
HWY_EXPORT(addRowBytes);

void decodeRowBytes(const Planes& planes, size_t x, size_t y, size_t count, uint8_t* rgb) {
  HWY_DYNAMIC_DISPATCH(decodeRowBytes)(planes, x, y, count, rgb);
}

void addRowBytes(const Planes& planes, size_t x, size_t y, size_t count, bool gray, std::array<uint64_t, 3>& sums) {
  HWY_DYNAMIC_DISPATCH(addRowBytes)(planes, x, y, count, gray, sums);
}

}  // namespace tristim
#endif
