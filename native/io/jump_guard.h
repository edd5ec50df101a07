#pragma once

#include <csetjmp>
#include <cstdio>
#include <exception>

namespace tristim {

// libjpeg and libpng leave a failed call by longjmp, which runs no destructors, and exceptions may not cross their
// frames. This class keeps longjmp and exceptions apart.
class JumpGuard {
 public:
  // Returns false if the library failed. `calls` must hold nothing with a destructor while it is inside the library.
  template <class Calls>
  [[nodiscard]] bool run(const Calls& calls) {
    if (setjmp(landing_) != 0) {
      if (thrown_) std::rethrow_exception(thrown_);
      return false;
    }
    calls();
    return true;
  }

  // Call this from the library's error handler.
  [[noreturn]] void fail(const char* message) {
    std::snprintf(message_, sizeof message_, "%s", message);
    std::longjmp(landing_, 1);
  }

  // Call this from a library callback. If `work` throws, run() rethrows the exception.
  template <class Work>
  void callBack(const Work& work) {
    try {
      work();
      return;
    } catch (...) {
      thrown_ = std::current_exception();
    }
    fail("");
  }

  const char* message() const { return message_; }

 private:
  std::jmp_buf landing_{};
  std::exception_ptr thrown_;
  char message_[256] = {};
};

}  // namespace tristim
