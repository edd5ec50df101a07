#include "kernels/io/dpx_rows.h"

#include <algorithm>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/io/dpx_rows.cc"
#endif
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Words = hn::CappedTag<uint32_t, 16>;
using Integers = hn::RebindToSigned<Words>;
using FloatLanes = hn::RebindToFloat<Words>;
using Shorts = hn::Rebind<uint16_t, Words>;

// Packed rows are cut into runs that end on a word, and are short enough for 32-bit arithmetic on bit positions.
constexpr size_t kRunSamples = 1536;

// Scales the low `bits` of each lane to 16 bits. The factor 65535 / largest is a power of two plus a small remainder,
// whose share floats compute exactly.
HWY_INLINE auto stretch(hn::Vec<Words> word, int bits) {
  const int largest = (1 << bits) - 1;
  const auto code = hn::And(hn::BitCast(Integers(), word), hn::Set(Integers(), largest));
  const auto remainder = hn::Set(FloatLanes(), static_cast<float>(65535 % largest) / static_cast<float>(largest));
  const auto low = hn::NearestInt(hn::Mul(hn::ConvertTo(FloatLanes(), code), remainder));
  return hn::DemoteTo(Shorts(), hn::Add(hn::ShiftLeftSame(code, 16 - bits), low));
}

int shiftOf(const DpxPacking& packing, int place) {
  return packing.lowPadding + 10 * (packing.startsLow ? place : 2 - place);
}

void unpackBitStream(const uint32_t* words, int bits, size_t count, uint16_t* samples) {
  const Words d;
  for (size_t run = 0; run < count; run += kRunSamples) {
    const uint32_t* first = words + run * bits / 32;
    for (size_t i = 0; i < std::min(kRunSamples, count - run); i += hn::Lanes(d)) {
      const auto position = hn::Mul(hn::Iota(d, i), hn::Set(d, bits));
      const auto index = hn::BitCast(Integers(), hn::ShiftRight<5>(position));
      const auto skipped = hn::And(position, hn::Set(d, 31));
      const auto low = hn::Shr(hn::GatherIndex(d, first, index), skipped);
      // This takes two shifts, because a shift by 32 is undefined.
      const auto high =
          hn::Shl(hn::ShiftLeft<1>(hn::GatherIndex(d, first + 1, index)), hn::Sub(hn::Set(d, 31), skipped));
      hn::StoreU(stretch(hn::Or(low, high), bits), Shorts(), samples + run + i);
    }
  }
}

void packBitStream(const uint32_t* codes, int bits, size_t count, uint32_t* words) {
  const Words d;
  const auto reciprocal = hn::Set(d, (1 << 20) / bits + 1);
  for (size_t run = 0; run < count; run += kRunSamples) {
    const size_t runWords = (std::min(kRunSamples, count - run) * bits + 31) / 32;
    for (size_t i = 0; i < runWords; i += hn::Lanes(d)) {
      const auto position = hn::ShiftLeft<5>(hn::Iota(d, i));
      const auto sample = hn::ShiftRight<20>(hn::Mul(position, reciprocal));
      const auto index = hn::BitCast(Integers(), sample);
      const auto skipped = hn::Sub(position, hn::Mul(sample, hn::Set(d, bits)));
      auto word = hn::Shr(hn::GatherIndex(d, codes + run, index), skipped);
      for (int next = 1; next < 4; ++next) {
        const auto shift = hn::Min(hn::Sub(hn::Set(d, next * bits - 1), skipped), hn::Set(d, 31));
        word = hn::Or(word, hn::Shl(hn::ShiftLeft<1>(hn::GatherIndex(d, codes + run + next, index)), shift));
      }
      hn::StoreU(word, d, words + run * bits / 32 + i);
    }
  }
}

// Calls step(from, i) for each vector. The last reads from a padded copy, so that nothing past the row is touched.
template <class Sample, class Step>
HWY_INLINE void forEachPaddedVector(const Sample* samples, size_t count, const Step& step) {
  const size_t lanes = hn::Lanes(Words());
  size_t i = 0;
  for (; i + lanes <= count; i += lanes) step(samples + i, i);
  Sample last[16] = {};
  std::copy(samples + i, samples + count, last);
  step(last, i);
}

}  // namespace

void swapWordBytes(uint32_t* words, size_t count) {
  const Words d;
  const auto evenBytes = hn::Set(d, 0x00ff00ff);
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    const auto word = hn::RotateRight<16>(hn::LoadU(d, words + i));
    hn::StoreU(hn::Or(hn::ShiftLeft<8>(hn::And(word, evenBytes)), hn::And(hn::ShiftRight<8>(word), evenBytes)), d,
               words + i);
  }
}

void unpackDpxRow(const uint32_t* words, const DpxPacking& packing, size_t count, uint16_t* samples) {
  const Words d;
  if (packing.isPacked) return unpackBitStream(words, packing.bits, count, samples);
  if (packing.bits == 12) {
    for (size_t i = 0; 2 * i < count; i += hn::Lanes(d)) {
      const auto word = hn::ShiftRightSame(hn::LoadU(d, words + i), packing.lowPadding);
      hn::StoreInterleaved2(stretch(word, 12), stretch(hn::ShiftRight<16>(word), 12), Shorts(), samples + 2 * i);
    }
    return;
  }
  const int shifts[] = {shiftOf(packing, 0), shiftOf(packing, 1), shiftOf(packing, 2)};
  for (size_t i = 0; 3 * i < count; i += hn::Lanes(d)) {
    const auto word = hn::LoadU(d, words + i);
    hn::StoreInterleaved3(stretch(hn::ShiftRightSame(word, shifts[0]), 10),
                          stretch(hn::ShiftRightSame(word, shifts[1]), 10),
                          stretch(hn::ShiftRightSame(word, shifts[2]), 10), Shorts(), samples + 3 * i);
  }
}

void quantizeShorts(const uint16_t* samples, size_t count, int bits, uint32_t* codes) {
  const Words d;
  forEachPaddedVector(samples, count, [&](const uint16_t* from, size_t i) HWY_ATTR {
    const auto sample = hn::PromoteTo(d, hn::LoadU(Shorts(), from));
    // This divides sample × largest by 65535, and rounds.
    const auto scaled = hn::Add(hn::Sub(hn::ShiftLeftSame(sample, bits), sample), hn::Set(d, 32768));
    hn::StoreU(hn::ShiftRight<16>(hn::Add(scaled, hn::ShiftRight<16>(scaled))), d, codes + i);
  });
}

void quantizeFloats(const float* samples, size_t count, int bits, uint32_t* codes) {
  const FloatLanes d;
  const auto largest = hn::Set(d, static_cast<float>((1 << bits) - 1));
  forEachPaddedVector(samples, count, [&](const float* from, size_t i) HWY_ATTR {
    const auto scaled = hn::Mul(hn::LoadU(d, from), largest);
    const auto positive = hn::IfThenElseZero(hn::Gt(scaled, hn::Zero(d)), scaled);
    hn::StoreU(hn::BitCast(Words(), hn::NearestInt(hn::Min(positive, largest))), Words(), codes + i);
  });
}

void packDpxRow(const uint32_t* codes, const DpxPacking& packing, size_t count, uint32_t* words) {
  const Words d;
  if (packing.isPacked) return packBitStream(codes, packing.bits, count, words);
  hn::Vec<Words> first;
  hn::Vec<Words> second;
  hn::Vec<Words> third;
  if (packing.bits == 12) {
    for (size_t i = 0; 2 * i < count; i += hn::Lanes(d)) {
      hn::LoadInterleaved2(d, codes + 2 * i, first, second);
      hn::StoreU(hn::ShiftLeftSame(hn::Or(first, hn::ShiftLeft<16>(second)), packing.lowPadding), d, words + i);
    }
    return;
  }
  const int shifts[] = {shiftOf(packing, 0), shiftOf(packing, 1), shiftOf(packing, 2)};
  for (size_t i = 0; 3 * i < count; i += hn::Lanes(d)) {
    hn::LoadInterleaved3(d, codes + 3 * i, first, second, third);
    const auto two = hn::Or(hn::ShiftLeftSame(first, shifts[0]), hn::ShiftLeftSame(second, shifts[1]));
    hn::StoreU(hn::Or(two, hn::ShiftLeftSame(third, shifts[2])), d, words + i);
  }
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(swapWordBytes);
HWY_EXPORT(unpackDpxRow);
HWY_EXPORT(quantizeShorts);
HWY_EXPORT(quantizeFloats);
HWY_EXPORT(packDpxRow);

void swapWordBytes(uint32_t* words, size_t count) { HWY_DYNAMIC_DISPATCH(swapWordBytes)(words, count); }

void unpackDpxRow(const uint32_t* words, const DpxPacking& packing, size_t count, uint16_t* samples) {
  HWY_DYNAMIC_DISPATCH(unpackDpxRow)(words, packing, count, samples);
}

void quantizeDpxRow(const uint16_t* samples, size_t count, int bits, uint32_t* codes) {
  HWY_DYNAMIC_DISPATCH(quantizeShorts)(samples, count, bits, codes);
}

void quantizeDpxRow(const float* samples, size_t count, int bits, uint32_t* codes) {
  HWY_DYNAMIC_DISPATCH(quantizeFloats)(samples, count, bits, codes);
}

void packDpxRow(const uint32_t* codes, const DpxPacking& packing, size_t count, uint32_t* words) {
  HWY_DYNAMIC_DISPATCH(packDpxRow)(codes, packing, count, words);
}

}  // namespace tristim
#endif
