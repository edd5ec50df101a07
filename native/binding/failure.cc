#include "binding/failure.h"

#include <new>
#include <opencv2/core.hpp>
#include <stdexcept>

#include "core/error.h"

namespace tristim {

Napi::Error toJavaScriptError(Napi::Env env, const std::exception_ptr& failure) {
  const auto coded = [env](const char* code, const char* message) {
    auto error = Napi::Error::New(env, message);
    error.Set("code", code);
    return error;
  };
  const auto outOfMemory = [&] { return coded("ERR_OUT_OF_MEMORY", "there is not enough memory for this operation"); };
  try {
    std::rethrow_exception(failure);
  } catch (const Napi::Error& error) {
    return error;
  } catch (const Error& error) {
    return coded(error.code(), error.what());
  } catch (const std::bad_alloc&) {
    return outOfMemory();
  } catch (const std::length_error&) {
    return outOfMemory();
  } catch (const cv::Exception& error) {
    return error.code == cv::Error::StsNoMem ? outOfMemory() : coded("ERR_INTERNAL", error.what());
  } catch (const std::exception& error) {
    return coded("ERR_INTERNAL", error.what());
  } catch (...) {
    return coded("ERR_INTERNAL", "an unknown native failure");
  }
}

}  // namespace tristim
