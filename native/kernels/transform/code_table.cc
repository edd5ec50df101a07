#include "kernels/transform/code_table.h"

#include <cstring>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/transform/code_table.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// With four or more lanes, the channel pattern repeats after three vectors for any channel count.
constexpr size_t kRound = 3 * HWY_MAX(kLanes, 4);

template <class From, class To>
HWY_INLINE void lookUpRound(const int32_t* table, Ints channels, const int32_t* channelOf, const From* from, To* to) {
  for (size_t i = 0; i < kRound; i += kLanes) {
    const Ints codes = hn::PromoteTo(di, hn::LoadU(hn::Rebind<From, IntTag>(), from + i));
    const Ints found = hn::GatherIndex(di, table, hn::Add(hn::Mul(codes, channels), hn::Load(di, channelOf + i)));
    const hn::Rebind<To, IntTag> d;
    if constexpr (std::is_same_v<To, float>)
      hn::StoreU(hn::BitCast(d, found), d, to + i);
    else
      hn::StoreU(hn::DemoteTo(d, found), d, to + i);
  }
}

template <class From, class To>
void lookUpAs(const int32_t* table, size_t channels, const From* from, To* to, size_t count) {
  alignas(64) int32_t channelOf[kRound];
  for (size_t i = 0; i < kRound; ++i) channelOf[i] = static_cast<int32_t>(i % channels);
  const Ints stride = hn::Set(di, static_cast<int32_t>(channels));
  size_t i = 0;
  for (; i + kRound <= count; i += kRound) lookUpRound(table, stride, channelOf, from + i, to + i);
  From tailIn[kRound] = {};
  To tailOut[kRound];
  std::memcpy(tailIn, from + i, (count - i) * sizeof(From));
  lookUpRound(table, stride, channelOf, tailIn, tailOut);
  std::memcpy(to + i, tailOut, (count - i) * sizeof(To));
}

template <class From>
void lookUpFrom(const int32_t* table, const ImageView& source, const MutableImageView& target, size_t first,
                size_t count) {
  const From* from = source.samples<From>() + first;
  if (target.depth == Depth::kUint8) lookUpAs(table, source.channels, from, target.samples<uint8_t>() + first, count);
  if (target.depth == Depth::kUint16) lookUpAs(table, source.channels, from, target.samples<uint16_t>() + first, count);
  if (target.depth == Depth::kFloat32) lookUpAs(table, source.channels, from, target.samples<float>() + first, count);
}

}  // namespace

void lookUpSamples(const int32_t* table, const ImageView& source, const MutableImageView& target, size_t begin,
                   size_t end) {
  const size_t first = begin * source.channels;
  const size_t count = (end - begin) * source.channels;
  if (source.depth == Depth::kUint8)
    lookUpFrom<uint8_t>(table, source, target, first, count);
  else
    lookUpFrom<uint16_t>(table, source, target, first, count);
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(lookUpSamples);

void lookUpSamples(const int32_t* table, const ImageView& source, const MutableImageView& target, size_t begin,
                   size_t end) {
  HWY_DYNAMIC_DISPATCH(lookUpSamples)(table, source, target, begin, end);
}

}  // namespace tristim
#endif
