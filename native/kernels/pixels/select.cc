#include "kernels/pixels/select.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/pixels/select.cc"
#endif
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// The compiler vectorises this simple loop for each SIMD target, because the file includes itself once per target.
template <class Sample, size_t kStride>
void keepWhere(const Sample* HWY_RESTRICT samples, size_t count, uint8_t* HWY_RESTRICT flags) {
  for (size_t i = 0; i < count; ++i) {
    const Sample last = samples[i * kStride + kStride - 1];
    flags[i] &= static_cast<uint8_t>(kStride == 1 ? last != 0 : last > 0);
  }
}

template <class Sample>
void keepByLastChannelOf(const ImageView& image, size_t first, size_t count, uint8_t* flags) {
  const Sample* samples = image.samples<Sample>() + first * image.channels;
  if (image.channels == 1) keepWhere<Sample, 1>(samples, count, flags);
  if (image.channels == 2) keepWhere<Sample, 2>(samples, count, flags);
  if (image.channels == 4) keepWhere<Sample, 4>(samples, count, flags);
}

}  // namespace

void keepByLastChannel(const ImageView& image, size_t first, size_t count, uint8_t* flags) {
  if (image.depth == Depth::kUint8) keepByLastChannelOf<uint8_t>(image, first, count, flags);
  if (image.depth == Depth::kUint16) keepByLastChannelOf<uint16_t>(image, first, count, flags);
  if (image.depth == Depth::kFloat32) keepByLastChannelOf<float>(image, first, count, flags);
}

size_t countFlags(const uint8_t* flags, size_t count) {
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::ScalableTag<uint8_t> d;
  size_t total = 0;
  size_t i = 0;
  for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d))
    total += hn::CountTrue(d, hn::Eq(hn::LoadU(d, flags + i), hn::Set(d, 1)));
  for (; i < count; ++i) total += flags[i];
  return total;
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(keepByLastChannel);
HWY_EXPORT(countFlags);

void keepNonZero(const ImageView& mask, size_t first, size_t count, uint8_t* flags) {
  HWY_DYNAMIC_DISPATCH(keepByLastChannel)(mask, first, count, flags);
}

void keepVisible(const ImageView& imageWithAlpha, size_t first, size_t count, uint8_t* flags) {
  HWY_DYNAMIC_DISPATCH(keepByLastChannel)(imageWithAlpha, first, count, flags);
}

size_t countFlags(const uint8_t* flags, size_t count) { return HWY_DYNAMIC_DISPATCH(countFlags)(flags, count); }

}  // namespace tristim
#endif
