#include <napi.h>

#include <exception>
#include <memory>
#include <mutex>

#include "binding/exports.h"
#include "binding/failure.h"
#include "binding/host.h"
#include "binding/job_queue.h"
#include "binding/marshal.h"
#include "core/error.h"
#include "core/library.h"

namespace tristim {
namespace {

template <class Body>
Napi::Function guarded(Napi::Env env, Body body) {
  return Napi::Function::New(env, [body](const Napi::CallbackInfo& info) -> Napi::Value {
    try {
      return body(info, *info.Env().GetInstanceData<JobQueue>());
    } catch (...) {
      throw toJavaScriptError(info.Env(), std::current_exception());
    }
  });
}

Napi::Function asJob(Napi::Env env, Export::Function function) {
  return guarded(env, [function](const Napi::CallbackInfo& info, JobQueue& queue) {
    require(info[1].IsFunction(), "a job needs a callback");
    return Napi::Number::New(info.Env(), queue.start(function, info[0], info[1].As<Napi::Function>(), info[2]));
  });
}

Napi::Function asCall(Napi::Env env, Export::Function function) {
  return guarded(env, [function](const Napi::CallbackInfo& info, JobQueue& /*queue*/) {
    Pins pins;
    const Value args = fromJavaScript(info[0], pins);
    const Value result = function(Args(args));
    std::vector<PendingCopy> copies;
    const Napi::Value converted = toJavaScript(info.Env(), result, copies);
    perform(copies);
    return converted;
  });
}

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  static std::once_flag once;
  std::call_once(once, [] {
    keepAddonLoaded();
    for (const Library* library : Library::all()) {
      if (library->setUp != nullptr) library->setUp();
    }
  });
  env.SetInstanceData(std::make_unique<JobQueue>(env).release());

  auto jobs = Napi::Object::New(env);
  auto calls = Napi::Object::New(env);
  for (const Export* entry : Export::all()) {
    if (entry->kind == Export::kJob)
      jobs.Set(entry->name, asJob(env, entry->function));
    else
      calls.Set(entry->name, asCall(env, entry->function));
  }
  exports.Set("jobs", jobs);
  exports.Set("calls", calls);
  exports.Set("cancel", guarded(env, [](const Napi::CallbackInfo& info, JobQueue& queue) {
                queue.cancel(info[0].ToNumber().DoubleValue());
                return info.Env().Undefined();
              }));
  exports.Set("close", guarded(env, [](const Napi::CallbackInfo& info, JobQueue& queue) {
                queue.close();
                return info.Env().Undefined();
              }));
  return exports;
}

}  // namespace
}  // namespace tristim

using tristim::initialise;
NODE_API_MODULE(tristim, initialise)
