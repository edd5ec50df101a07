#pragma once

#include <algorithm>
#include <cstddef>

#include "core/parallel.h"
#include "core/task.h"

namespace tristim {

// Runs a loop in which each thread needs a large table. It cuts [0, count) into `lanes` equal parts, the same on every
// call, and calls visit(lane, begin, end) along each part in order.
template <class Visit>
void forEachLane(size_t count, size_t lanes, Visit&& visit) {
  parallelFor(count, chunkCount(count, lanes), [&](const Chunk& lane) {
    for (size_t begin = lane.begin; begin < lane.end; begin += kPixelGrain) {
      throwIfCancelled();
      visit(lane.index, begin, std::min(lane.end, begin + kPixelGrain));
    }
  });
}

// Returns as many lanes as have work to do, provided that their tables together fit in 16 MB.
inline size_t laneCount(size_t count, size_t tableBytes) {
  constexpr size_t kBudget = size_t{16} << 20;
  return std::max<size_t>(std::min({workerCount(), count / kPixelGrain, kBudget / tableBytes}), 1);
}

}  // namespace tristim
