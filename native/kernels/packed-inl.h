// Holds each 8-bit RGB or RGBA pixel in one 32-bit lane, as 0xAABBGGRR. This file is included once for each SIMD
// target.
#if defined(TRISTIM_KERNELS_PACKED_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TRISTIM_KERNELS_PACKED_INL_H
#undef TRISTIM_KERNELS_PACKED_INL_H
#else
#define TRISTIM_KERNELS_PACKED_INL_H
#endif

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {

HWY_INLINE Ints pack(Ints r, Ints g, Ints b) { return hn::Or(r, hn::Or(hn::ShiftLeft<8>(g), hn::ShiftLeft<16>(b))); }

template <int kChannel>
HWY_INLINE Ints unpack(Ints pixels) {
  return hn::And(hn::ShiftRight<8 * kChannel>(pixels), hn::Set(di, 0xFF));
}

// Wide vectors move RGB with two shuffles, whereas Highway's interleaving takes fifteen. The pixels fill three quarters
// of a vector, which is loaded or stored as a half and a quarter, so no byte beyond them is touched. A loaded RGB pixel
// has alpha 0. The scalar target lacks the half-vector operations, so they are found by argument-dependent lookup.
template <size_t kChannels, class D = IntTag>
HWY_INLINE hn::Vec<D> loadPacked(const uint8_t* from, D d = {}) {
  const auto* words = reinterpret_cast<const int32_t*>(from);
  if constexpr (kChannels == 4) {
    return hn::LoadU(d, words);
  } else if constexpr (hn::MaxLanes(D()) >= 8) {
    alignas(64) static constexpr int32_t kSpread[16] = {0, 1, 2, 0, 3, 4, 5, 0, 6, 7, 8, 0, 9, 10, 11, 0};
    alignas(16) static constexpr uint8_t kWiden[16] = {0, 1, 2, 128, 3, 4, 5, 128, 6, 7, 8, 128, 9, 10, 11, 128};
    const hn::Half<D> half;
    const auto upper = ZeroExtendVector(half, hn::LoadU(hn::Half<decltype(half)>(), words + kLanes / 2));
    const auto blocks =
        hn::TableLookupLanes(Combine(d, upper, hn::LoadU(half, words)), hn::SetTableIndices(d, kSpread));
    return hn::BitCast(d, hn::TableLookupBytesOr0(blocks, hn::LoadDup128(hn::Repartition<uint8_t, D>(), kWiden)));
  } else {
    const hn::Rebind<uint8_t, D> bytes;
    hn::Vec<decltype(bytes)> r, g, b;
    hn::LoadInterleaved3(bytes, from, r, g, b);
    return pack(hn::PromoteTo(d, r), hn::PromoteTo(d, g), hn::PromoteTo(d, b));
  }
}

template <size_t kChannels, class D = IntTag>
HWY_INLINE void storePacked(hn::Vec<D> pixels, uint8_t* to, D d = {}) {
  auto* words = reinterpret_cast<int32_t*>(to);
  if constexpr (kChannels == 4) {
    hn::StoreU(pixels, d, words);
  } else if constexpr (hn::MaxLanes(D()) >= 8) {
    alignas(16) static constexpr uint8_t kNarrow[16] = {0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14};
    alignas(64) static constexpr int32_t kJoin[16] = {0, 1, 2, 4, 5, 6, 8 % kLanes, 9 % kLanes, 10, 12, 13, 14};
    const hn::Half<D> half;
    const hn::Half<decltype(half)> quarter;
    const auto blocks =
        hn::BitCast(d, hn::TableLookupBytes(pixels, hn::LoadDup128(hn::Repartition<uint8_t, D>(), kNarrow)));
    const auto joined = hn::TableLookupLanes(blocks, hn::SetTableIndices(d, kJoin));
    hn::StoreU(hn::LowerHalf(half, joined), half, words);
    hn::StoreU(hn::LowerHalf(quarter, UpperHalf(half, joined)), quarter, words + kLanes / 2);
  } else {
    const hn::Rebind<uint8_t, D> bytes;
    hn::StoreInterleaved3(hn::DemoteTo(bytes, unpack<0>(pixels)), hn::DemoteTo(bytes, unpack<1>(pixels)),
                          hn::DemoteTo(bytes, unpack<2>(pixels)), bytes, to);
  }
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
