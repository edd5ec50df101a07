#pragma once

#include <napi.h>

#include <exception>

namespace tristim {

// The one exception boundary: whatever C++ threw, as a JavaScript error with a `code`.
Napi::Error toJavaScriptError(Napi::Env env, const std::exception_ptr& failure);

}  // namespace tristim
