#include "kernels/sim/random.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sim/random.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/sim/random-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {
constexpr size_t kBlocksInGroup = kRandomGroup / 4;

// Calls store(block, position of its first word). The block's other words belong at steps of kBlocksInGroup.
template <class Store>
HWY_INLINE void forEachBlock(const RandomKey& key, uint32_t part, size_t first, size_t count, Store store) {
  for (size_t group = 0; group < count; group += kRandomGroup) {
    for (size_t i = 0; i < kBlocksInGroup; i += kLanes)
      store(randomBlock(key, countingFrom((first + group) / 4 + i), part), group + i);
  }
}
}  // namespace

void randomWords(const RandomKey& key, uint32_t part, size_t first, size_t count, uint32_t* words) {
  forEachBlock(key, part, first, count, [&](const Block& block, size_t at) HWY_ATTR {
    hn::StoreU(block.a, du, words + at);
    hn::StoreU(block.b, du, words + at + kBlocksInGroup);
    hn::StoreU(block.c, du, words + at + 2 * kBlocksInGroup);
    hn::StoreU(block.d, du, words + at + 3 * kBlocksInGroup);
  });
}

void randomNormals(const RandomKey& key, size_t first, size_t count, float* values) {
  forEachBlock(key, 0, first, count, [&](const Block& block, size_t at) HWY_ATTR {
    const Normals one = normals(block.a, block.b);
    const Normals other = normals(block.c, block.d);
    hn::StoreU(one.first, df, values + at);
    hn::StoreU(one.second, df, values + at + kBlocksInGroup);
    hn::StoreU(other.first, df, values + at + 2 * kBlocksInGroup);
    hn::StoreU(other.second, df, values + at + 3 * kBlocksInGroup);
  });
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(randomWords);
HWY_EXPORT(randomNormals);

void randomWords(const RandomKey& key, uint32_t part, size_t first, size_t count, uint32_t* words) {
  HWY_DYNAMIC_DISPATCH(randomWords)(key, part, first, count, words);
}

void randomNormals(const RandomKey& key, size_t first, size_t count, float* values) {
  HWY_DYNAMIC_DISPATCH(randomNormals)(key, first, count, values);
}

}  // namespace tristim
#endif
