#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <utility>

namespace tristim {

// What one call shares with every thread that works for it: whether to stop, how far it is, how wide it may go.
// Code reaches it through the free functions below, so it is not passed from hand to hand.
class Task {
 public:
  explicit Task(size_t threads, std::function<void(double)> onProgress = {})
      : threads_(threads), onProgress_(std::move(onProgress)) {}

  void cancel() { cancelled_.store(true, std::memory_order_relaxed); }
  bool cancelled() const { return cancelled_.load(std::memory_order_relaxed); }
  size_t threads() const { return threads_; }
  // Passes on each whole percent once.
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

// While it lives, progress from 0 to 1 on this thread fills only this part of the enclosing stage.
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

// Serial loops call these now and then; parallelFor calls them by itself.
void throwIfCancelled();
void reportProgress(double fraction);

}  // namespace tristim
