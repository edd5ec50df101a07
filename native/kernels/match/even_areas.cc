#include "kernels/match/even_areas.h"

#include <algorithm>
#include <cstring>
#include <vector>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/match/even_areas.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// A vector never spans two words of bits.
using ByteTag = hn::CappedTag<uint8_t, 64>;
using Bytes = hn::Vec<ByteTag>;
constexpr ByteTag db;
constexpr size_t kWordBits = 64;
// The margin leaves room for one more pixel on each side of a row, and for the last vector.
constexpr size_t kMargin = 3 * kWordBits + 3;

HWY_INLINE Bytes blur(const uint8_t* before, const uint8_t* middle, const uint8_t* after) {
  return hn::AverageRound(hn::AverageRound(hn::LoadU(db, before), hn::LoadU(db, after)), hn::LoadU(db, middle));
}

void repeatEnds(uint8_t* row, size_t bytes) {
  std::memcpy(row - 3, row, 3);
  std::memcpy(row + bytes, row + bytes - 3, 3);
}

void blurAcross(const uint8_t* row, size_t bytes, uint8_t* out) {
  for (size_t i = 0; i < bytes; i += hn::Lanes(db)) hn::StoreU(blur(row + i - 3, row + i, row + i + 3), db, out + i);
}

void blurDown(const uint8_t* a, const uint8_t* b, const uint8_t* c, size_t bytes, uint8_t* out) {
  for (size_t i = 0; i < bytes; i += hn::Lanes(db)) hn::StoreU(blur(a + i, b + i, c + i), db, out + i);
}

void measureRanges(const uint8_t* a, const uint8_t* b, const uint8_t* c, size_t bytes, uint8_t* out) {
  for (size_t i = 0; i < bytes; i += hn::Lanes(db)) {
    Bytes low = hn::Set(db, 255);
    Bytes high = hn::Zero(db);
    for (const uint8_t* row : {a + i, b + i, c + i}) {
      for (const uint8_t* place : {row - 3, row, row + 3}) {
        const Bytes values = hn::LoadU(db, place);
        low = hn::Min(low, values);
        high = hn::Max(high, values);
      }
    }
    hn::StoreU(hn::Sub(high, low), db, out + i);
  }
}

void markRow(const uint8_t* ranges, size_t width, size_t y, std::span<const EvenAreas> areas) {
  for (const EvenAreas& area : areas) std::fill_n(area.bits + y * area.rowWords, area.rowWords, 0);
  for (size_t x = 0; x < width; x += hn::Lanes(db)) {
    Bytes r, g, b;
    hn::LoadInterleaved3(db, ranges + 3 * x, r, g, b);
    const Bytes widest = hn::Max(r, hn::Max(g, b));
    for (const EvenAreas& area : areas) {
      uint64_t bits = 0;
      const auto isEven = hn::Eq(hn::Min(widest, hn::Set(db, area.threshold)), widest);
      hn::StoreMaskBits(db, isEven, reinterpret_cast<uint8_t*>(&bits));
      area.bits[y * area.rowWords + x / kWordBits] |= bits << (x % kWordBits);
    }
  }
  for (const EvenAreas& area : areas)
    area.bits[y * area.rowWords + width / kWordBits] &= (uint64_t{1} << (width % kWordBits)) - 1;
}

}  // namespace

void markEvenAreas(const ImageView& rgb, size_t begin, size_t end, std::span<const EvenAreas> areas) {
  const size_t bytes = rgb.rowBytes();
  const size_t stride = bytes + 2 * kMargin;
  // This holds the last three rows blurred horizontally, the last three blurred both ways, and one scratch row.
  std::vector<uint8_t> memory(7 * stride);
  const auto across = [&](size_t step) { return &memory[(step % 3) * stride + kMargin]; };
  const auto blurred = [&](size_t step) { return &memory[(3 + step % 3) * stride + kMargin]; };
  uint8_t* scratch = &memory[6 * stride + kMargin];
  // Each step reads row step − 2, and finishes row step − 4.
  for (size_t step = begin; step < end + 4; ++step) {
    std::memcpy(scratch, rgb.data + (std::clamp<size_t>(step, 2, rgb.height + 1) - 2) * bytes, bytes);
    repeatEnds(scratch, bytes);
    blurAcross(scratch, bytes, across(step));
    if (step < begin + 2) continue;
    blurDown(across(step - 2), across(step - 1), across(step), bytes, blurred(step));
    repeatEnds(blurred(step), bytes);
    if (step < begin + 4) continue;
    measureRanges(blurred(step - 2), blurred(step - 1), blurred(step), bytes, scratch);
    markRow(scratch, rgb.width, step - 4, areas);
  }
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(markEvenAreas);

void markEvenAreas(const ImageView& rgb, size_t begin, size_t end, std::span<const EvenAreas> areas) {
  HWY_DYNAMIC_DISPATCH(markEvenAreas)(rgb, begin, end, areas);
}

}  // namespace tristim
#endif
