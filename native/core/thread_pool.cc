#include "core/thread_pool.h"

#include <atomic>
#include <system_error>
#include <thread>
#include <utility>

#ifndef _WIN32
#include <pthread.h>
#include <unistd.h>
#endif

namespace tristim {
namespace {

std::atomic<bool> lowPriority{true};

// Lowers this thread's priority, so that the event loop does not wait behind our threads when every core is busy.
void yieldToJavaScript() {
#ifdef __linux__
  // On Linux this applies to the calling thread alone.
  [[maybe_unused]] const int niceness = nice(10);
#endif
}

}  // namespace

void ThreadPool::setLowPriority(bool low) { lowPriority = low; }

#ifdef _WIN32

void ThreadPool::startThread() {
  std::thread([this] { serve(); }).detach();
}

#else

// A std::thread would get a stack of 512 kB on macOS and 128 kB on musl. Our limits on nesting assume glibc's 8 MB.
void ThreadPool::startThread() {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, size_t{8} << 20);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  const auto run = [](void* pool) -> void* {
    static_cast<ThreadPool*>(pool)->serve();
    return nullptr;
  };
  pthread_t thread{};
  const int error = pthread_create(&thread, &attributes, run, this);
  pthread_attr_destroy(&attributes);
  if (error != 0) throw std::system_error(error, std::generic_category());
}

#endif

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
        startThread();
        ++started_;
      } catch (const std::system_error&) {
        // If the system refuses another thread, the pool carries on with those it has.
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
  if (lowPriority) yieldToJavaScript();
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
