#include "kernels/analysis/moments.h"

#include <algorithm>
#include <cmath>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/analysis/moments.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

using DoubleTag = hn::ScalableTag<double>;
using Doubles = hn::Vec<DoubleTag>;
constexpr DoubleTag dd;

// Unless kCareful, every pixel must be finite and the count a multiple of the vector's width.
template <bool kCareful>
Moments measure(const Tile& tile) {
  const hn::Rebind<float, DoubleTag> half;
  double pivot[3];
  Doubles sum[3], product[3][3];
  for (size_t c = 0; c < 3; ++c) {
    pivot[c] = std::isfinite(tile.plane[c][0]) ? tile.plane[c][0] : 0;
    sum[c] = product[c][0] = product[c][1] = product[c][2] = hn::Zero(dd);
  }
  size_t count = kCareful ? 0 : tile.count;
  for (size_t i = 0; i < tile.count; i += hn::Lanes(dd)) {
    Doubles v[3];
    for (size_t c = 0; c < 3; ++c)
      v[c] = hn::Sub(hn::PromoteTo(dd, hn::Load(half, tile.plane[c] + i)), hn::Set(dd, pivot[c]));
    if constexpr (kCareful) {
      const auto counts = hn::And(hn::FirstN(dd, tile.count - i), hn::IsFinite(hn::Add(hn::Add(v[0], v[1]), v[2])));
      count += hn::CountTrue(dd, counts);
      for (Doubles& channel : v) channel = hn::IfThenElseZero(counts, channel);
    }
    for (size_t c = 0; c < 3; ++c) {
      sum[c] = hn::Add(sum[c], v[c]);
      for (size_t k = 0; k <= c; ++k) product[c][k] = hn::MulAdd(v[c], v[k], product[c][k]);
    }
  }

  Moments moments;
  if (count == 0) return moments;
  moments.count = static_cast<double>(count);
  double total[3];
  for (size_t c = 0; c < 3; ++c) {
    total[c] = hn::GetLane(hn::SumOfLanes(dd, sum[c]));
    const double shift = total[c] / moments.count;
    moments.mean[c] = pivot[c] + shift;
    for (size_t k = 0; k <= c; ++k) {
      moments.scatter[c][k] = moments.scatter[k][c] = hn::GetLane(hn::SumOfLanes(dd, product[c][k])) - shift * total[k];
    }
  }
  return moments;
}

// Adds each channel to sums[0..2], and the products rr, gr, gg, br, bg and bb to sums[3..8].
template <size_t kChannels>
void sumBytes(const uint8_t* from, size_t count, double* sums) {
  // Floats hold integers exactly up to 2²⁴, which is enough for 258 products of two bytes.
  constexpr size_t kBlock = 256 * kLanes;
  const hn::Rebind<uint8_t, FloatTag> db;
  for (size_t first = 0; first < count; first += kBlock) {
    Floats parts[9];
    for (Floats& part : parts) part = hn::Zero(df);
    for (size_t i = first, end = std::min(count, first + kBlock); i < end; i += kLanes) {
      hn::Vec<decltype(db)> bytes[4];
      if constexpr (kChannels == 3)
        hn::LoadInterleaved3(db, from + 3 * i, bytes[0], bytes[1], bytes[2]);
      else
        hn::LoadInterleaved4(db, from + 4 * i, bytes[0], bytes[1], bytes[2], bytes[3]);
      Floats v[3];
      for (size_t c = 0, product = 3; c < 3; ++c) {
        v[c] = hn::ConvertTo(df, hn::PromoteTo(di, bytes[c]));
        parts[c] = hn::Add(parts[c], v[c]);
        for (size_t k = 0; k <= c; ++k, ++product) parts[product] = hn::MulAdd(v[c], v[k], parts[product]);
      }
    }
    for (size_t i = 0; i < 9; ++i) sums[i] += hn::GetLane(hn::SumOfLanes(di, hn::ConvertTo(di, parts[i])));
  }
}

}  // namespace

Moments momentsOfBytes(const ImageView& pixels) {
  const auto add = pixels.channels == 3 ? sumBytes<3> : sumBytes<4>;
  const size_t whole = pixels.pixels() / kLanes * kLanes;
  uint8_t tail[4 * kLanes] = {};
  std::copy(pixels.data + whole * pixels.channels, pixels.data + pixels.bytes(), tail);
  double sums[9] = {};
  add(pixels.data, whole, sums);
  add(tail, kLanes, sums);

  Moments moments;
  const double count = moments.count = static_cast<double>(pixels.pixels());
  for (size_t c = 0, product = 3; c < 3; ++c) {
    moments.mean[c] = sums[c] / (255 * count);
    for (size_t k = 0; k <= c; ++k, ++product)
      moments.scatter[c][k] = moments.scatter[k][c] = (count * sums[product] - sums[c] * sums[k]) / (255 * 255 * count);
  }
  return moments;
}

Moments momentsOf(const Tile& tile) {
  if (tile.count % Tile::kPadding == 0) {
    const Moments moments = measure<false>(tile);
    if (std::isfinite(moments.mean[0] + moments.mean[1] + moments.mean[2])) return moments;
  }
  return measure<true>(tile);
}

void dropUnpaired(const uint8_t* flags, Tile& a, Tile& b) {
  for (size_t i = 0; i < a.paddedCount(); i += kLanes) {
    const Ints flag = hn::PromoteTo(di, hn::LoadU(hn::Rebind<uint8_t, IntTag>(), flags + i));
    auto kept = hn::RebindMask(df, hn::Gt(flag, hn::Zero(di)));
    for (size_t c = 0; c < 3; ++c) {
      kept = hn::And(kept, hn::IsFinite(hn::Load(df, a.plane[c] + i)));
      kept = hn::And(kept, hn::IsFinite(hn::Load(df, b.plane[c] + i)));
    }
    for (float* red : {a.plane[0] + i, b.plane[0] + i})
      hn::Store(hn::IfThenElse(kept, hn::Load(df, red), splat(NAN)), df, red);
  }
}

void addCrossScatter(const Tile& a, const double* aMean, const Tile& b, const double* bMean, double (*sums)[3]) {
  const hn::Rebind<float, DoubleTag> half;
  Doubles product[3][3];
  for (auto& row : product) row[0] = row[1] = row[2] = hn::Zero(dd);
  for (size_t i = 0; i < a.count; i += hn::Lanes(dd)) {
    Doubles u[3], v[3];
    for (size_t c = 0; c < 3; ++c) {
      u[c] = hn::Sub(hn::PromoteTo(dd, hn::Load(half, a.plane[c] + i)), hn::Set(dd, aMean[c]));
      v[c] = hn::Sub(hn::PromoteTo(dd, hn::Load(half, b.plane[c] + i)), hn::Set(dd, bMean[c]));
    }
    const auto counts = hn::And(hn::FirstN(dd, a.count - i), hn::IsFinite(u[0]));
    for (size_t c = 0; c < 3; ++c) {
      u[c] = hn::IfThenElseZero(counts, u[c]);
      v[c] = hn::IfThenElseZero(counts, v[c]);
    }
    for (size_t c = 0; c < 9; ++c) product[c / 3][c % 3] = hn::MulAdd(u[c / 3], v[c % 3], product[c / 3][c % 3]);
  }
  for (size_t c = 0; c < 9; ++c) sums[c / 3][c % 3] += hn::GetLane(hn::SumOfLanes(dd, product[c / 3][c % 3]));
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(momentsOf);
HWY_EXPORT(momentsOfBytes);
HWY_EXPORT(dropUnpaired);
HWY_EXPORT(addCrossScatter);

Moments momentsOf(const Tile& tile) { return HWY_DYNAMIC_DISPATCH(momentsOf)(tile); }

Moments momentsOfBytes(const ImageView& pixels) { return HWY_DYNAMIC_DISPATCH(momentsOfBytes)(pixels); }

void dropUnpaired(const uint8_t* flags, Tile& a, Tile& b) { HWY_DYNAMIC_DISPATCH(dropUnpaired)(flags, a, b); }

void addCrossScatter(const Tile& a, const double* aMean, const Tile& b, const double* bMean, double (*sums)[3]) {
  HWY_DYNAMIC_DISPATCH(addCrossScatter)(a, aMean, b, bMean, sums);
}

}  // namespace tristim
#endif
