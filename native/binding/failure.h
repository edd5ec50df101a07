#pragma once

#include <napi.h>

#include <exception>

namespace tristim {

// Converts any C++ exception to a JavaScript error with a `code`. This is the addon's only exception boundary.
Napi::Error toJavaScriptError(Napi::Env env, const std::exception_ptr& failure);

}  // namespace tristim
