#include "kernels/analysis/disk.h"

#include <cstring>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/analysis/disk.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// Builds the answer from its top bit down: a bit stays if no more than `rank` values lie below the result so far.
// Counts start from -128, so that bytes can count to 255.
template <class Count>
void selectRank(const int8_t* row, size_t width, std::span<const ptrdiff_t> offsets, const int16_t* ranks,
                uint8_t* out) {
  const hn::ScalableTag<Count> d;
  const hn::Rebind<int8_t, decltype(d)> bytes;
  constexpr size_t kWidth = hn::MaxLanes(d);
  for (size_t x = 0; x < width; x += kWidth) {
    HWY_ALIGN Count lanes[kWidth];
    for (size_t i = 0; i < kWidth; ++i) lanes[i] = static_cast<Count>(ranks[x + i] - 128);
    const auto rank = hn::Load(d, lanes);
    auto result = hn::Set(d, -128);
    for (int bit = 128; bit > 0; bit /= 2) {
      const auto trial = hn::Add(result, hn::Set(d, static_cast<Count>(bit)));
      auto below = hn::Set(d, -128);
      for (const ptrdiff_t offset : offsets) {
        const auto values = hn::LoadU(bytes, row + x + offset);
        if constexpr (sizeof(Count) == 1)
          below = hn::Sub(below, hn::VecFromMask(d, hn::Lt(values, trial)));
        else
          below = hn::Sub(below, hn::VecFromMask(d, hn::Lt(hn::PromoteTo(d, values), trial)));
      }
      result = hn::IfThenElse(hn::Gt(below, rank), result, trial);
    }
    hn::Store(result, d, lanes);
    for (size_t i = 0; i < kWidth; ++i) out[x + i] = static_cast<uint8_t>(lanes[i] + 128);
  }
}

}  // namespace

void rankInDisk(const int8_t* row, size_t width, std::span<const ptrdiff_t> offsets, const int16_t* ranks,
                uint8_t* out) {
  (offsets.size() <= 255 ? selectRank<int8_t> : selectRank<int16_t>)(row, width, offsets, ranks, out);
}

// The disk's columns only grow from its rim inwards, so each extends the previous one by a few rows. The work is then
// proportional to the radius, not to the area.
void rangeInDisk(const uint8_t* row, size_t width, size_t stride, std::span<const int> reach, uint8_t* scratch,
                 uint8_t* out) {
  const hn::ScalableTag<uint8_t> d;
  const auto widen = [d](uint8_t* highs, uint8_t* lows, size_t count, const uint8_t* highA, const uint8_t* highB,
                         const uint8_t* lowA, const uint8_t* lowB) HWY_ATTR {
    for (size_t x = 0; x < count; x += hn::Lanes(d)) {
      hn::StoreU(hn::Max(hn::LoadU(d, highs + x), hn::Max(hn::LoadU(d, highA + x), hn::LoadU(d, highB + x))), d,
                 highs + x);
      hn::StoreU(hn::Min(hn::LoadU(d, lows + x), hn::Min(hn::LoadU(d, lowA + x), hn::LoadU(d, lowB + x))), d, lows + x);
    }
  };
  const size_t radius = reach.size() - 1;
  const size_t bordered = width + 2 * radius;
  uint8_t* columnHighs = scratch;
  uint8_t* columnLows = scratch + stride;
  uint8_t* highs = scratch + 2 * stride;
  uint8_t* lows = scratch + 3 * stride;
  for (uint8_t* columns : {columnHighs, columnLows}) std::memcpy(columns, row - radius, bordered);
  for (uint8_t* extremes : {highs, lows}) std::memcpy(extremes, row, width);

  size_t rows = 0;
  for (size_t left = 0; left <= radius; ++left) {
    while (rows < static_cast<size_t>(reach[radius - left])) {
      ++rows;
      const uint8_t* above = row - radius - rows * stride;
      const uint8_t* below = row - radius + rows * stride;
      widen(columnHighs, columnLows, bordered, above, below, above, below);
    }
    const size_t right = 2 * radius - left;
    widen(highs, lows, width, columnHighs + left, columnHighs + right, columnLows + left, columnLows + right);
  }
  for (size_t x = 0; x < width; x += hn::Lanes(d))
    hn::StoreU(hn::Sub(hn::LoadU(d, highs + x), hn::LoadU(d, lows + x)), d, out + x);
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(rankInDisk);
HWY_EXPORT(rangeInDisk);

void rankInDisk(const int8_t* row, size_t width, std::span<const ptrdiff_t> offsets, const int16_t* ranks,
                uint8_t* out) {
  HWY_DYNAMIC_DISPATCH(rankInDisk)(row, width, offsets, ranks, out);
}

void rangeInDisk(const uint8_t* row, size_t width, size_t stride, std::span<const int> reach, uint8_t* scratch,
                 uint8_t* out) {
  HWY_DYNAMIC_DISPATCH(rangeInDisk)(row, width, stride, reach, scratch, out);
}

}  // namespace tristim
#endif
