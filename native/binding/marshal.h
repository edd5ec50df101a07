#pragma once

#include <napi.h>

#include <cstddef>
#include <vector>

#include "core/value.h"

namespace tristim {

// References that keep typed arrays alive while another thread uses their memory.
using Pins = std::vector<Napi::Reference<Napi::Value>>;

// A copy into a result's typed array that has yet to be made. Large copies run off the JavaScript thread.
struct PendingCopy {
  void* to;
  const void* from;
  size_t bytes;
};

Value fromJavaScript(Napi::Value value, Pins& pins);
// Typed arrays are returned unfilled. `copies` says how to fill them, and points into `value`.
Napi::Value toJavaScript(Napi::Env env, const Value& value, std::vector<PendingCopy>& copies);
void perform(const std::vector<PendingCopy>& copies);

}  // namespace tristim
