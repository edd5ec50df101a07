#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include "kernels/sim/random.h"

namespace tristim {

// This is the Fisher–Yates shuffle. Lists that share a key must each use a different `part`.
template <class Item>
void shuffle(std::span<Item> items, const RandomKey& key, uint32_t part = 0) {
  uint32_t words[kRandomGroup];
  for (size_t i = 0; i < items.size(); ++i) {
    if (i % kRandomGroup == 0) randomWords(key, part, i, kRandomGroup, words);
    std::swap(items[i], items[(uint64_t{words[i % kRandomGroup]} * (i + 1)) >> 32]);
  }
}

}  // namespace tristim
