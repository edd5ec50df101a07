#include "kernels/io/codec_rows.h"

#include <algorithm>
#include <cstring>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/io/codec_rows.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// Calls step(tag, i) over [begin, end), first with whole vectors and then with one lane at a time.
template <class Lane, class Step>
HWY_INLINE void forEachVector(size_t begin, size_t end, const Step& step) {
  const hn::ScalableTag<Lane> wide;
  size_t i = begin;
  for (; i + hn::Lanes(wide) <= end; i += hn::Lanes(wide)) step(wide, i);
  for (; i < end; ++i) step(hn::CappedTag<Lane, 1>(), i);
}

template <class Tag>
HWY_INLINE auto loadWidened(Tag d, const uint8_t* bytes) {
  return hn::PromoteTo(d, hn::LoadU(hn::Rebind<uint8_t, Tag>(), bytes));
}

template <class Tag>
HWY_INLINE void storeNarrowed(hn::Vec<Tag> v, Tag /*d*/, uint8_t* bytes) {
  const hn::Rebind<uint8_t, Tag> narrow;
  hn::StoreU(hn::DemoteTo(narrow, v), narrow, bytes);
}

template <PngFilter kFilter, class Vector>
HWY_INLINE Vector predict(Vector left, Vector above, Vector corner) {
  if constexpr (kFilter == PngFilter::kSub) return left;
  if constexpr (kFilter == PngFilter::kAverage) return hn::ShiftRight<1>(hn::Add(left, above));
  const Vector across = hn::Sub(above, corner);
  const Vector down = hn::Sub(left, corner);
  const Vector leftMiss = hn::Abs(across);
  const Vector aboveMiss = hn::Abs(down);
  const Vector cornerMiss = hn::Abs(hn::Add(across, down));
  const Vector nearer = hn::IfThenElse(hn::Lt(aboveMiss, leftMiss), above, left);
  return hn::IfThenElse(hn::Lt(cornerMiss, hn::Min(leftMiss, aboveMiss)), corner, nearer);
}

// Each pixel depends on the previous one, so a vector holds just one. The next pixel overwrites its spare lanes.
template <PngFilter kFilter>
void unfilterAs(const uint8_t* from, const uint8_t* above, size_t bytes, size_t pixelBytes, uint8_t* row) {
  const hn::CappedTag<int16_t, 8> d;
  size_t i = 0;
  if (hn::Lanes(d) >= pixelBytes) {
    auto left = hn::Zero(d);
    auto corner = hn::Zero(d);
    for (; i + hn::Lanes(d) <= bytes; i += pixelBytes) {
      const auto up = loadWidened(d, above + i);
      left = hn::And(hn::Add(loadWidened(d, from + i), predict<kFilter>(left, up, corner)), hn::Set(d, 0xff));
      storeNarrowed(left, d, row + i);
      corner = up;
    }
  }
  const hn::CappedTag<int16_t, 1> one;
  for (; i < bytes; ++i) {
    const auto left = hn::Set(one, i < pixelBytes ? 0 : row[i - pixelBytes]);
    const auto corner = hn::Set(one, i < pixelBytes ? 0 : above[i - pixelBytes]);
    row[i] = from[i] + hn::GetLane(predict<kFilter>(left, hn::Set(one, above[i]), corner));
  }
}

// Turns each byte into the sum, modulo 256, of itself and all before it, less 128 for each step.
void accumulate(uint8_t* bytes, size_t count) {
  size_t i = 0;
  uint8_t sum = 128;
#if HWY_TARGET != HWY_SCALAR
  const hn::Full128<uint8_t> d;
  auto carried = hn::Set(d, sum);
  for (; i + 16 <= count; i += 16) {
    auto v = hn::Xor(hn::LoadU(d, bytes + i), hn::Set(d, 128));
    v = hn::Add(v, hn::ShiftLeftBytes<1>(d, v));
    v = hn::Add(v, hn::ShiftLeftBytes<2>(d, v));
    v = hn::Add(v, hn::ShiftLeftBytes<4>(d, v));
    v = hn::Add(v, hn::ShiftLeftBytes<8>(d, v));
    hn::StoreU(hn::Add(v, carried), d, bytes + i);
    carried = hn::Add(carried, hn::TableLookupBytes(v, hn::Set(d, 15)));
  }
  sum = hn::GetLane(carried);
#endif
  for (; i < count; ++i) bytes[i] = sum += bytes[i] - 128;
}

}  // namespace

void filterPaeth(const uint8_t* row, const uint8_t* above, size_t bytes, size_t pixelBytes, uint8_t* to) {
  for (size_t i = 0; i < pixelBytes; ++i) to[i] = row[i] - above[i];
  forEachVector<int16_t>(pixelBytes, bytes, [=](auto d, size_t i) HWY_ATTR {
    const auto predicted = predict<PngFilter::kPaeth>(loadWidened(d, row + i - pixelBytes), loadWidened(d, above + i),
                                                      loadWidened(d, above + i - pixelBytes));
    storeNarrowed(hn::And(hn::Sub(loadWidened(d, row + i), predicted), hn::Set(d, 0xff)), d, to + i);
  });
}

void unfilterRow(PngFilter filter, const uint8_t* from, const uint8_t* above, size_t bytes, size_t pixelBytes,
                 uint8_t* row) {
  switch (filter) {
    case PngFilter::kNone: std::memcpy(row, from, bytes); return;
    case PngFilter::kSub: return unfilterAs<PngFilter::kSub>(from, above, bytes, pixelBytes, row);
    case PngFilter::kAverage: return unfilterAs<PngFilter::kAverage>(from, above, bytes, pixelBytes, row);
    case PngFilter::kPaeth: return unfilterAs<PngFilter::kPaeth>(from, above, bytes, pixelBytes, row);
    case PngFilter::kUp:
      forEachVector<uint8_t>(0, bytes, [=](auto d, size_t i) HWY_ATTR {
        hn::StoreU(hn::Add(hn::LoadU(d, from + i), hn::LoadU(d, above + i)), d, row + i);
      });
  }
}

void swapBytePairs(const uint8_t* from, uint8_t* to, size_t bytes) {
  forEachVector<uint16_t>(0, bytes / 2, [=](auto d, size_t i) HWY_ATTR {
    const auto v = hn::LoadU(d, reinterpret_cast<const uint16_t*>(from) + i);
    hn::StoreU(hn::Or(hn::ShiftLeft<8>(v), hn::ShiftRight<8>(v)), d, reinterpret_cast<uint16_t*>(to) + i);
  });
}

// This avoids Highway's conversions, which truncate and lose infinity and NaN on processors without F16C.
void halvesToFloats(const uint8_t* from, float* to, size_t count) {
  forEachVector<int32_t>(0, count, [=](auto d, size_t i) HWY_ATTR {
    const hn::Rebind<float, decltype(d)> floats;
    const hn::Rebind<uint16_t, decltype(d)> halves;
    const auto half = hn::PromoteTo(d, hn::LoadU(halves, reinterpret_cast<const uint16_t*>(from) + i));
    const auto size = hn::And(half, hn::Set(d, 0x7fff));
    const auto rebias = hn::IfThenElse(hn::Gt(size, hn::Set(d, 0x7bff)), hn::Set(d, 224 << 23), hn::Set(d, 112 << 23));
    const auto normal = hn::Add(hn::ShiftLeft<13>(size), rebias);
    const auto subnormal = hn::BitCast(d, hn::Mul(hn::ConvertTo(floats, size), hn::Set(floats, 0x1p-24F)));
    const auto sign = hn::ShiftLeft<16>(hn::Xor(half, size));
    const auto bits = hn::Or(sign, hn::IfThenElse(hn::Lt(size, hn::Set(d, 0x400)), subnormal, normal));
    hn::StoreU(hn::BitCast(floats, bits), floats, to + i);
  });
}

void floatsToHalves(const float* from, uint8_t* to, size_t count) {
  constexpr int32_t kInfinity = 0xff << 23;
  forEachVector<int32_t>(0, count, [=](auto d, size_t i) HWY_ATTR {
    const hn::Rebind<float, decltype(d)> floats;
    const hn::Rebind<uint16_t, decltype(d)> halves;
    const auto bits = hn::BitCast(d, hn::LoadU(floats, from + i));
    const auto size = hn::And(bits, hn::Set(d, INT32_MAX));
    const auto odd = hn::And(hn::ShiftRight<13>(size), hn::Set(d, 1));
    auto half = hn::ShiftRight<13>(hn::Add(hn::Add(size, hn::Set(d, 0xfff - (112 << 23))), odd));
    half = hn::Min(half, hn::Set(d, 0x7bff));
    // Near 0.5 a float's last bit is worth 2^-24, so the addition does the rounding.
    const auto anchor = hn::Set(floats, 0.5F);
    const auto subnormal = hn::Sub(hn::BitCast(d, hn::Add(hn::BitCast(floats, size), anchor)), hn::BitCast(d, anchor));
    half = hn::IfThenElse(hn::Lt(size, hn::Set(d, 113 << 23)), subnormal, half);
    half = hn::IfThenElse(hn::Eq(size, hn::Set(d, kInfinity)), hn::Set(d, 0x7c00), half);
    half = hn::IfThenElse(hn::Gt(size, hn::Set(d, kInfinity)), hn::Set(d, 0x7e00), half);
    half = hn::Or(half, hn::And(hn::ShiftRight<16>(bits), hn::Set(d, 0x8000)));
    hn::StoreU(hn::DemoteTo(halves, half), halves, reinterpret_cast<uint16_t*>(to) + i);
  });
}

void applyExrPredictor(const uint8_t* from, uint8_t* to, size_t bytes) {
  const size_t pairs = bytes / 2;
  to[0] = from[0];
  to[pairs] = from[1] - from[bytes - 2] + 128;
  forEachVector<uint8_t>(1, pairs, [=](auto d, size_t i) HWY_ATTR {
    hn::Vec<decltype(d)> even, odd, evenBefore, oddBefore;
    hn::LoadInterleaved2(d, from + 2 * i, even, odd);
    hn::LoadInterleaved2(d, from + 2 * i - 2, evenBefore, oddBefore);
    hn::StoreU(hn::Xor(hn::Sub(even, evenBefore), hn::Set(d, 128)), d, to + i);
    hn::StoreU(hn::Xor(hn::Sub(odd, oddBefore), hn::Set(d, 128)), d, to + pairs + i);
  });
}

void undoExrPredictor(uint8_t* from, uint8_t* to, size_t bytes) {
  const size_t pairs = bytes / 2;
  accumulate(from, bytes);
  forEachVector<uint8_t>(0, pairs, [=](auto d, size_t i) HWY_ATTR {
    hn::StoreInterleaved2(hn::LoadU(d, from + i), hn::LoadU(d, from + pairs + i), d, to + 2 * i);
  });
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(filterPaeth);
HWY_EXPORT(unfilterRow);
HWY_EXPORT(swapBytePairs);
HWY_EXPORT(halvesToFloats);
HWY_EXPORT(floatsToHalves);
HWY_EXPORT(applyExrPredictor);
HWY_EXPORT(undoExrPredictor);

void filterPaeth(const uint8_t* row, const uint8_t* above, size_t bytes, size_t pixelBytes, uint8_t* to) {
  HWY_DYNAMIC_DISPATCH(filterPaeth)(row, above, bytes, pixelBytes, to);
}

void unfilterRow(PngFilter filter, const uint8_t* from, const uint8_t* above, size_t bytes, size_t pixelBytes,
                 uint8_t* row) {
  HWY_DYNAMIC_DISPATCH(unfilterRow)(filter, from, above, bytes, pixelBytes, row);
}

void swapBytePairs(const uint8_t* from, uint8_t* to, size_t bytes) {
  HWY_DYNAMIC_DISPATCH(swapBytePairs)(from, to, bytes);
}

void halvesToFloats(const uint8_t* from, float* to, size_t count) {
  HWY_DYNAMIC_DISPATCH(halvesToFloats)(from, to, count);
}

void floatsToHalves(const float* from, uint8_t* to, size_t count) {
  HWY_DYNAMIC_DISPATCH(floatsToHalves)(from, to, count);
}

void applyExrPredictor(const uint8_t* from, uint8_t* to, size_t bytes) {
  HWY_DYNAMIC_DISPATCH(applyExrPredictor)(from, to, bytes);
}

void undoExrPredictor(uint8_t* from, uint8_t* to, size_t bytes) {
  HWY_DYNAMIC_DISPATCH(undoExrPredictor)(from, to, bytes);
}

}  // namespace tristim
#endif
