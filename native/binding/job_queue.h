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

// The jobs of one JavaScript thread. Each goes the same way: arguments read here, the function run on the job pool,
// the result delivered here. Its methods are for that JavaScript thread only.
class JobQueue {
 public:
  explicit JobQueue(Napi::Env env);
  ~JobQueue();
  JobQueue(const JobQueue&) = delete;
  JobQueue& operator=(const JobQueue&) = delete;

  // `done` gets (error, result) once; `onProgress` may be undefined. Returns an id for cancel.
  double start(Export::Function function, Napi::Value args, Napi::Function done, Napi::Value onProgress);
  void cancel(double id);
  // Cancels every job and waits until no thread touches this one's memory. Nothing more is delivered.
  void close();

 private:
  struct Job;
  struct Event {
    uint64_t id;
    // Negative when a run on the pool has ended.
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
