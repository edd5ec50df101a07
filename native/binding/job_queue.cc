#include "binding/job_queue.h"

#include <exception>
#include <utility>

#include "binding/failure.h"
#include "binding/marshal.h"
#include "core/error.h"
#include "core/parallel.h"
#include "core/task.h"

namespace tristim {
namespace {

constexpr double kEnded = -1;
constexpr size_t kLargestInlineCopy = size_t{1} << 20;

}  // namespace

struct JobQueue::Job {
  Job(uint64_t id, std::function<void(double)> onProgress) : id(id), task(threadCount(), std::move(onProgress)) {}

  uint64_t id;
  Task task;
  Pins pins;
  Value args;
  Value result;
  std::exception_ptr failure;
  Napi::FunctionReference done;
  Napi::FunctionReference onProgress;
  // Holds the result in JavaScript's form while the pool fills its typed arrays.
  Napi::ObjectReference converted;
};

JobQueue::JobQueue(Napi::Env env) : env_(env) {
  const napi_value name = Napi::String::New(env, "tristim");
  if (napi_create_threadsafe_function(env, nullptr, nullptr, name, 0, 1, nullptr, nullptr, this, dispatch, &channel_) !=
      napi_ok) {
    throw Napi::Error::New(env);
  }
  napi_unref_threadsafe_function(env, channel_);
  // Cleanup hooks run in reverse order, so this one runs while the channel and the pinned memory still exist.
  env.AddCleanupHook([](JobQueue* queue) { queue->close(); }, this);
}

JobQueue::~JobQueue() = default;

double JobQueue::start(Export::Function function, Napi::Value args, Napi::Function done, Napi::Value onProgress) {
  if (closed_) throw Error("ABORT_ERR", "the process is exiting");
  const uint64_t id = ++lastId_;
  std::function<void(double)> report;
  if (onProgress.IsFunction()) report = [this, id](double fraction) { send({id, fraction}); };
  auto owned = std::make_unique<Job>(id, std::move(report));
  Job& job = *owned;
  job.args = fromJavaScript(args, job.pins);
  job.done = Napi::Persistent(done);
  if (onProgress.IsFunction()) job.onProgress = Napi::Persistent(onProgress.As<Napi::Function>());

  jobs_.emplace(id, std::move(owned));
  try {
    runOnPool(job, [&job, function] {
      throwIfCancelled();
      job.result = function(Args(job.args));
    });
  } catch (...) {
    jobs_.erase(id);
    throw;
  }
  napi_ref_threadsafe_function(env_, channel_);
  return static_cast<double>(id);
}

void JobQueue::runOnPool(Job& job, std::function<void()> work) {
  const std::lock_guard starting(mutex_);
  jobPool().post(&job, [this, &job, work = std::move(work)] {
    try {
      const TaskScope scope(&job.task);
      work();
    } catch (...) {
      job.failure = std::current_exception();
    }
    send({job.id, kEnded});
    const std::lock_guard ending(mutex_);
    --onPool_;
    idle_.notify_all();
  });
  ++onPool_;
}

void JobQueue::cancel(double id) {
  const auto found =
      id >= 1 && id <= static_cast<double>(lastId_) ? jobs_.find(static_cast<uint64_t>(id)) : jobs_.end();
  if (closed_ || found == jobs_.end()) return;
  Job& job = *found->second;
  job.task.cancel();
  if (jobPool().withdraw(&job) == 0) return;
  job.failure = std::make_exception_ptr(Error("ABORT_ERR", "the operation was aborted"));
  send({job.id, kEnded});
  const std::lock_guard lock(mutex_);
  --onPool_;
}

void JobQueue::close() {
  closed_ = true;
  size_t withdrawn = 0;
  for (auto& [id, job] : jobs_) {
    job->task.cancel();
    withdrawn += jobPool().withdraw(job.get());
  }
  std::unique_lock lock(mutex_);
  onPool_ -= withdrawn;
  idle_.wait(lock, [this] { return onPool_ == 0; });
  jobs_.clear();
}

void JobQueue::send(Event event) {
  auto owned = std::make_unique<Event>(event);
  if (napi_call_threadsafe_function(channel_, owned.get(), napi_tsfn_nonblocking) == napi_ok) {
    static_cast<void>(owned.release());  // dispatch() now owns the event.
  }
}

void JobQueue::dispatch(napi_env env, napi_value /*unused*/, void* queue, void* event) {
  const std::unique_ptr<Event> owned(static_cast<Event*>(event));
  if (env == nullptr) return;
  auto& self = *static_cast<JobQueue*>(queue);
  const auto found = self.jobs_.find(owned->id);
  if (found == self.jobs_.end()) return;
  Job& job = *found->second;
  try {
    if (owned->progress == kEnded)
      self.finish(job);
    else
      job.onProgress.Call({Napi::Number::New(env, owned->progress)});
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch)
    // Our callbacks never throw, so the worker is being terminated and nobody can receive the error.
  }
}

void JobQueue::finish(Job& job) {
  if (!job.failure && job.converted.IsEmpty()) {
    try {
      std::vector<PendingCopy> copies;
      job.converted = Napi::Persistent(Napi::Object::New(env_));
      job.converted.Set("result", toJavaScript(env_, job.result, copies));
      size_t bytes = 0;
      for (const PendingCopy& copy : copies) bytes += copy.bytes;
      if (bytes > kLargestInlineCopy) {
        runOnPool(job, [&job, copies] {
          perform(copies);
          job.result = {};
        });
        return;
      }
      perform(copies);
    } catch (...) {
      job.failure = std::current_exception();
    }
  }
  const auto ended = jobs_.extract(job.id);
  if (jobs_.empty()) napi_unref_threadsafe_function(env_, channel_);
  if (job.failure)
    job.done.Call({toJavaScriptError(env_, job.failure).Value()});
  else
    job.done.Call({env_.Undefined(), job.converted.Get("result")});
}

}  // namespace tristim
