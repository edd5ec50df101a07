#pragma once

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <functional>
#include <mutex>

namespace tristim {

// Threads started on demand, up to a limit, and kept for the life of the process. A pool is never destroyed:
// at exit its idle threads are still waiting on it.
class ThreadPool {
 public:
  explicit ThreadPool(size_t limit) : limit_(limit) {}
  ~ThreadPool() = delete;

  // Whether threads run below the process's priority, as they do by default on Linux. It applies to those that start
  // afterwards, since a thread may not raise its priority again.
  static void setLowPriority(bool low);

  void setLimit(size_t limit);
  // `work` must not throw. `owner` lets withdraw find it.
  void post(const void* owner, std::function<void()> work);
  // Drops the owner's work that has not started, and says how much that was.
  size_t withdraw(const void* owner);

 private:
  struct Entry {
    const void* owner;
    std::function<void()> work;
  };

  void startThread();
  void serve();

  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<Entry> queue_;
  size_t limit_;
  size_t started_ = 0;
  size_t busy_ = 0;
};

}  // namespace tristim
