#pragma once

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <functional>
#include <mutex>

namespace tristim {

// Starts threads on demand, up to a limit, and keeps them for the life of the process. A pool is never destroyed,
// because its idle threads are still waiting on it at exit.
class ThreadPool {
 public:
  explicit ThreadPool(size_t limit) : limit_(limit) {}
  ~ThreadPool() = delete;

  // Sets whether threads run below the process's priority, as they do by default on Linux. It affects only threads that
  // start afterwards, since a thread may not raise its priority again.
  static void setLowPriority(bool low);

  void setLimit(size_t limit);
  // `work` must not throw. `owner` lets withdraw find it.
  void post(const void* owner, std::function<void()> work);
  // Removes the owner's work that has not started, and returns the number of entries removed.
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
