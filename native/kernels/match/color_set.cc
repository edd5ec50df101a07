#include "kernels/match/color_set.h"

#include <algorithm>
#include <atomic>
#include <cstring>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/match/color_set.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/packed-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

using WordTag = hn::RebindToUnsigned<IntTag>;
using Words = hn::Vec<WordTag>;
constexpr WordTag dw;
constexpr size_t kBlock = 512;

HWY_INLINE Words loadColors(const uint8_t* from, size_t channels) {
  return hn::BitCast(dw, channels == 3 ? loadPacked<3>(from) : hn::And(loadPacked<4>(from), hn::Set(di, 0xFFFFFF)));
}

// Calls visit(colors, count) for blocks of packed colours, which are padded to whole vectors.
template <class Visit>
HWY_INLINE void forEachBlock(const ImageView& pixels, Visit visit) {
  alignas(64) uint32_t colors[kBlock];
  for (size_t first = 0; first < pixels.pixels(); first += kBlock) {
    const size_t count = std::min(kBlock, pixels.pixels() - first);
    const uint8_t* from = pixels.data + first * pixels.channels;
    size_t i = 0;
    for (; i + kLanes <= count; i += kLanes)
      hn::Store(loadColors(from + i * pixels.channels, pixels.channels), dw, colors + i);
    if (i < count) {
      uint8_t tail[4 * kLanes] = {};
      std::memcpy(tail, from + i * pixels.channels, (count - i) * pixels.channels);
      hn::Store(loadColors(tail, pixels.channels), dw, colors + i);
    }
    visit(colors, count);
  }
}

HWY_INLINE Words wordOf(const uint32_t* table, Words color) {
  return hn::GatherIndex(dw, table, hn::BitCast(di, hn::ShiftRight<5>(color)));
}

HWY_INLINE void setAtomically(uint32_t& word, uint32_t bits) {
#ifdef __cpp_lib_atomic_ref
  std::atomic_ref(word).fetch_or(bits, std::memory_order_relaxed);
#else
  __atomic_fetch_or(&word, bits, __ATOMIC_RELAXED);
#endif
}

HWY_INLINE Words bitOf(Words color) { return hn::Shl(hn::Set(dw, 1), hn::And(color, hn::Set(dw, 31))); }

}  // namespace

void addToColorSet(const ImageView& pixels, uint32_t* words) {
  forEachBlock(pixels, [words](const uint32_t* colors, size_t count) HWY_ATTR {
    alignas(64) uint32_t fresh[kBlock + kLanes];
    size_t freshCount = 0;
    for (size_t i = 0; i < count; i += kLanes) {
      const Words color = hn::Load(dw, colors + i);
      const auto absent =
          hn::And(hn::FirstN(dw, count - i), hn::Eq(hn::And(wordOf(words, color), bitOf(color)), hn::Zero(dw)));
      hn::StoreU(hn::Compress(color, absent), dw, fresh + freshCount);
      freshCount += hn::CountTrue(dw, absent);
    }
    for (size_t i = 0; i < freshCount; ++i) setAtomically(words[fresh[i] >> 5], 1U << (fresh[i] & 31));
  });
}

void tallyColorSet(const ImageView& pixels, const uint32_t* words, const uint32_t* below, uint32_t* counts) {
  forEachBlock(pixels, [=](uint32_t* colors, size_t count) HWY_ATTR {
    for (size_t i = 0; i < count; i += kLanes) {
      const Words color = hn::Load(dw, colors + i);
      const Words lower = hn::And(wordOf(words, color), hn::Sub(bitOf(color), hn::Set(dw, 1)));
      hn::Store(hn::Add(wordOf(below, color), hn::PopulationCount(lower)), dw, colors + i);
    }
    for (size_t i = 0; i < count; ++i) ++counts[colors[i]];
  });
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(addToColorSet);
HWY_EXPORT(tallyColorSet);

void addToColorSet(const ImageView& pixels, uint32_t* words) { HWY_DYNAMIC_DISPATCH(addToColorSet)(pixels, words); }

void tallyColorSet(const ImageView& pixels, const uint32_t* words, const uint32_t* below, uint32_t* counts) {
  HWY_DYNAMIC_DISPATCH(tallyColorSet)(pixels, words, below, counts);
}

}  // namespace tristim
#endif
