#pragma once

#include <cstddef>
#include <functional>

#include "core/thread_pool.h"

namespace tristim {

// Pixels in a chunk of a simple loop: long enough to hide the hand-over, short enough to stop within a millisecond.
inline constexpr size_t kPixelGrain = 32768;

struct Chunk {
  size_t begin;
  size_t end;
  // Chunks are cut by `grain` alone. Floating-point sums kept by index and added in order are therefore the
  // same at any thread count.
  size_t index;
  // Below workerCount(), and never shared by two chunks that run at once: for scratch memory and integer counts.
  size_t worker;
};

inline size_t chunkCount(size_t count, size_t grain) { return (count + grain - 1) / grain; }

// Runs `body` over [0, count) on this thread and any idle helpers. Reports progress, stops between chunks once the
// task is cancelled, and rethrows the first exception after all threads have left.
void parallelFor(size_t count, size_t grain, const std::function<void(const Chunk&)>& body);

// How many threads a loop of the current task may use.
size_t workerCount();

size_t threadCount();
void setThreadCount(size_t threads);

// Where whole jobs run. It is apart from libuv's pool, so no load of ours delays `fs` or `dns`.
ThreadPool& jobPool();

}  // namespace tristim
