// Reads table rows of four floats with one 128-bit load each, which is several times cheaper than gathering. This file
// is included once for each SIMD target.
#if defined(TRISTIM_KERNELS_NODES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TRISTIM_KERNELS_NODES_INL_H
#undef TRISTIM_KERNELS_NODES_INL_H
#else
#define TRISTIM_KERNELS_NODES_INL_H
#endif

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {

#if HWY_TARGET != HWY_SCALAR

// Loads the nodes of every fourth pixel, one into each 128-bit block.
template <class D>
HWY_INLINE hn::Vec<D> loadNodes(D d, const float* nodes, const int32_t* offsets) {
  if constexpr (hn::MaxLanes(D()) == 4) {
    return hn::Load(d, nodes + offsets[0]);
  } else {
    const hn::Half<D> half;
    return hn::Combine(d, loadNodes(half, nodes, offsets + hn::MaxLanes(half)), loadNodes(half, nodes, offsets));
  }
}

#endif

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
