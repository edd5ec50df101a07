#pragma once

#include <cstddef>
#include <functional>

#include "core/thread_pool.h"

namespace tristim {

// The number of pixels in a chunk of a simple loop. It is large enough to hide the cost of scheduling, and small enough
// for a cancelled loop to stop within a millisecond.
inline constexpr size_t kPixelGrain = 32768;

struct Chunk {
  size_t begin;
  size_t end;
  // Chunk boundaries depend only on `grain`. Floating-point sums that are stored by index and added in order are
  // therefore the same at any thread count.
  size_t index;
  // This is less than workerCount(), and two chunks that run at once never share it. Use it to index scratch memory and
  // integer counts.
  size_t worker;
};

inline size_t chunkCount(size_t count, size_t grain) { return (count + grain - 1) / grain; }

// Runs `body` over [0, count) on this thread and any idle helpers. Reports progress, stops between chunks once the
// task is cancelled, and rethrows the first exception after all threads have left.
void parallelFor(size_t count, size_t grain, const std::function<void(const Chunk&)>& body);

// Returns how many threads a loop of the current task may use.
size_t workerCount();

size_t threadCount();
void setThreadCount(size_t threads);

// Returns the pool that runs whole jobs. It is separate from libuv's, so our work never delays `fs` or `dns`.
ThreadPool& jobPool();

}  // namespace tristim
