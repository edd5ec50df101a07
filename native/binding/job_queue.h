#pragma once

#include <napi.h>

#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>

#include "binding/exports.h"

namespace tristim {

// Manages the jobs of one JavaScript thread. It reads each job's arguments on that thread, runs the function on the job
// pool, and delivers the result back on that thread. Only that thread may call its methods.
class JobQueue {
 public:
  explicit JobQueue(Napi::Env env);
  ~JobQueue();
  JobQueue(const JobQueue&) = delete;
  JobQueue& operator=(const JobQueue&) = delete;

  // Returns an id for cancel(). `done` is called once with (error, result). `onProgress` may be undefined.
  double start(Export::Function function, Napi::Value args, Napi::Function done, Napi::Value onProgress);
  void cancel(double id);
  // Cancels every job and waits until no thread uses this JavaScript thread's memory. No more results are delivered.
  void close();

 private:
  struct Job;
  struct Event {
    uint64_t id;
    // A negative value means that a run on the pool has ended.
    double progress;
  };

  static void dispatch(napi_env env, napi_value unused, void* queue, void* event);
  void send(Event event);
  void runOnPool(Job& job, std::function<void()> work);
  void finish(Job& job);

  Napi::Env env_;
  napi_threadsafe_function channel_ = nullptr;
  std::map<uint64_t, std::unique_ptr<Job>> jobs_;
  uint64_t lastId_ = 0;
  bool closed_ = false;

  std::mutex mutex_;
  std::condition_variable idle_;
  size_t onPool_ = 0;
};

}  // namespace tristim
