#include "core/task.h"

#include <algorithm>

#include "core/error.h"

namespace tristim {
namespace {

thread_local Task* currentTask = nullptr;
thread_local double stageStart = 0;
thread_local double stageLength = 1;

}  // namespace

Task* Task::current() { return currentTask; }

void Task::report(double fraction) {
  if (!onProgress_ || !(fraction > 0)) return;
  const int percent = static_cast<int>(std::min(fraction, 1.0) * 100);
  int seen = percent_.load(std::memory_order_relaxed);
  if (percent > seen && percent_.compare_exchange_strong(seen, percent)) onProgress_(percent / 100.0);
}

TaskScope::TaskScope(Task* task) : previous_(std::exchange(currentTask, task)) {}
TaskScope::~TaskScope() { currentTask = previous_; }

ProgressStage::ProgressStage(double from, double to) : previousStart_(stageStart), previousLength_(stageLength) {
  stageStart += from * stageLength;
  stageLength *= to - from;
}

ProgressStage::~ProgressStage() {
  stageStart = previousStart_;
  stageLength = previousLength_;
}

void throwIfCancelled() {
  if (currentTask != nullptr && currentTask->cancelled()) throw Error("ABORT_ERR", "the operation was aborted");
}

void reportProgress(double fraction) {
  if (currentTask != nullptr) currentTask->report(stageStart + fraction * stageLength);
}

}  // namespace tristim
