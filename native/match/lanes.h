#pragma once

#include <algorithm>
#include <cstddef>

#include "core/parallel.h"
#include "core/task.h"

namespace tristim {

// For loops whose every thread needs a large table. [0, count) is cut into `lanes` equal parts, the same each time, and
// visit(lane, begin, end) goes through each part in order.
template <class Visit>
void forEachLane(size_t count, size_t lanes, Visit&& visit) {
  parallelFor(count, chunkCount(count, lanes), [&](const Chunk& lane) {
    for (size_t begin = lane.begin; begin < lane.end; begin += kPixelGrain) {
      throwIfCancelled();
      visit(lane.index, begin, std::min(lane.end, begin + kPixelGrain));
    }
  });
}

// As many as have work to do, and whose tables fit in 16 MB together.
inline size_t laneCount(size_t count, size_t tableBytes) {
  constexpr size_t kBudget = size_t{16} << 20;
  return std::max<size_t>(std::min({workerCount(), count / kPixelGrain, kBudget / tableBytes}), 1);
}

}  // namespace tristim
