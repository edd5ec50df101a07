#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <utility>

namespace tristim {

// The state that one call shares with all its threads: cancellation, progress and the thread limit. Code reaches it
// through the free functions below, so it need not be passed as an argument.
class Task {
 public:
  explicit Task(size_t threads, std::function<void(double)> onProgress = {})
      : threads_(threads), onProgress_(std::move(onProgress)) {}

  void cancel() { cancelled_.store(true, std::memory_order_relaxed); }
  bool cancelled() const { return cancelled_.load(std::memory_order_relaxed); }
  size_t threads() const { return threads_; }
  // Calls `onProgress` at most once for each whole percent.
  void report(double fraction);

  static Task* current();

 private:
  size_t threads_;
  std::function<void(double)> onProgress_;
  std::atomic<bool> cancelled_{false};
  std::atomic<int> percent_{0};
};

// Makes a task the current one on this thread.
class TaskScope {
 public:
  explicit TaskScope(Task* task);
  ~TaskScope();
  TaskScope(const TaskScope&) = delete;
  TaskScope& operator=(const TaskScope&) = delete;

 private:
  Task* previous_;
};

// While this object lives, progress from 0 to 1 on this thread maps to the range [from, to] of the enclosing stage.
class ProgressStage {
 public:
  ProgressStage(double from, double to);
  ~ProgressStage();
  ProgressStage(const ProgressStage&) = delete;
  ProgressStage& operator=(const ProgressStage&) = delete;

 private:
  double previousStart_;
  double previousLength_;
};

// Serial loops should call these regularly. parallelFor calls them itself.
void throwIfCancelled();
void reportProgress(double fraction);

}  // namespace tristim
