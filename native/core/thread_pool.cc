#include "core/thread_pool.h"

#include <system_error>
#include <thread>
#include <utility>

#ifdef __linux__
#include <unistd.h>
#endif

namespace tristim {
namespace {

// With every core busy on pixels, the event loop would otherwise wait its turn among our threads.
void yieldToJavaScript() {
#ifdef __linux__
  // On Linux this applies to the calling thread alone.
  [[maybe_unused]] const int niceness = nice(10);
#endif
}

}  // namespace

void ThreadPool::setLimit(size_t limit) {
  const std::lock_guard lock(mutex_);
  limit_ = limit;
  wake_.notify_all();
}

void ThreadPool::post(const void* owner, std::function<void()> work) {
  {
    const std::lock_guard lock(mutex_);
    if (started_ < limit_ && started_ <= busy_ + queue_.size()) {
      try {
        std::thread([this] { serve(); }).detach();
        ++started_;
      } catch (const std::system_error&) {
        // Under a limit on threads, carry on with those we have.
        if (started_ == 0) throw;
      }
    }
    queue_.push_back({owner, std::move(work)});
  }
  wake_.notify_one();
}

size_t ThreadPool::withdraw(const void* owner) {
  const std::lock_guard lock(mutex_);
  return std::erase_if(queue_, [owner](const Entry& entry) { return entry.owner == owner; });
}

void ThreadPool::serve() {
  yieldToJavaScript();
  std::unique_lock lock(mutex_);
  for (;;) {
    wake_.wait(lock, [this] { return !queue_.empty() && busy_ < limit_; });
    auto work = std::move(queue_.front().work);
    queue_.pop_front();
    ++busy_;
    lock.unlock();
    work();
    work = nullptr;
    lock.lock();
    --busy_;
  }
}

}  // namespace tristim
