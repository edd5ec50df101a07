#include "core/parallel.h"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>

#include "core/task.h"

#ifdef __linux__
#include <sched.h>
#endif

namespace tristim {
namespace {

// More jobs than cores may run, so that a thumbnail does not wait behind two long segmentations.
constexpr size_t kLeastConcurrentJobs = 4;

std::atomic<size_t> threadSetting{0};

ThreadPool& helperPool() {
  static auto* const pool = new ThreadPool(1);
  return *pool;
}

#ifdef __linux__

int currentCore() { return sched_getcpu(); }

// In a virtual machine, Linux often wakes a helper on the core of the thread that woke it, and leaves both there for
// longer than a loop lasts. Briefly removing that core from its affinity mask moves the helper without pinning it.
void leaveCore(int core) {
  cpu_set_t allowed;
  if (core < 0 || core != currentCore() || sched_getaffinity(0, sizeof(allowed), &allowed) != 0) return;
  cpu_set_t others = allowed;
  CPU_CLR(core, &others);
  if (sched_setaffinity(0, sizeof(others), &others) == 0) sched_setaffinity(0, sizeof(allowed), &allowed);
}

#else

int currentCore() { return -1; }
void leaveCore(int /*core*/) {}

#endif

class Loop {
 public:
  Loop(size_t count, size_t grain, const std::function<void(const Chunk&)>& body)
      : count_(count), grain_(grain), chunks_(chunkCount(count, grain)), body_(body) {}

  void run() {
    const size_t workers = std::min(workerCount(), chunks_);
    size_t helpers = 0;
    try {
      for (; helpers + 1 < workers; ++helpers) helperPool().post(this, [this, helpers] { help(helpers + 1); });
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): this thread does the helpers' share.
    }
    work(0);
    if (helpers > 0) {
      helpers -= helperPool().withdraw(this);
      std::unique_lock lock(mutex_);
      helperLeft_.wait(lock, [&] { return helpersDone_ == helpers; });
    }
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  void help(size_t worker) {
    leaveCore(ownersCore_);
    {
      const TaskScope scope(task_);
      work(worker);
    }
    const std::lock_guard lock(mutex_);
    ++helpersDone_;
    helperLeft_.notify_one();
  }

  void work(size_t worker) {
    try {
      for (size_t index = next_++; index < chunks_; index = next_++) {
        throwIfCancelled();
        if (worker == 0) reportProgress(static_cast<double>(index) / static_cast<double>(chunks_));
        // This stops a nested loop from reporting its own progress as that of the outer loop.
        const ProgressStage silent(0, 0);
        body_({index * grain_, std::min(count_, (index + 1) * grain_), index, worker});
      }
    } catch (...) {
      next_ = chunks_;
      const std::lock_guard lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
    }
  }

  const size_t count_;
  const size_t grain_;
  const size_t chunks_;
  const std::function<void(const Chunk&)>& body_;
  Task* const task_ = Task::current();
  const int ownersCore_ = currentCore();
  std::atomic<size_t> next_{0};
  std::mutex mutex_;
  std::condition_variable helperLeft_;
  size_t helpersDone_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

void parallelFor(size_t count, size_t grain, const std::function<void(const Chunk&)>& body) {
  Loop(count, std::max<size_t>(grain, 1), body).run();
}

size_t workerCount() { return Task::current() == nullptr ? 1 : std::max<size_t>(Task::current()->threads(), 1); }

size_t threadCount() { return threadSetting; }

void setThreadCount(size_t threads) {
  threadSetting = threads;
  helperPool().setLimit(std::max<size_t>(threads - 1, 1));
  jobPool().setLimit(std::max(threads, kLeastConcurrentJobs));
}

ThreadPool& jobPool() {
  static auto* const pool = new ThreadPool(kLeastConcurrentJobs);
  return *pool;
}

}  // namespace tristim
