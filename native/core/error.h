#pragma once

#include <stdexcept>
#include <string>

namespace tristim {

// An error with one of the codes in lib/core/errors.ts. JavaScript receives both the code and the message.
class Error : public std::runtime_error {
 public:
  Error(const char* code, const std::string& message) : std::runtime_error(message), code_(code) {}
  const char* code() const { return code_; }

 private:
  const char* code_;
};

// Checks a condition that memory safety depends on. TypeScript checks it first, with a more helpful message.
inline void require(bool condition, const char* rule) {
  if (!condition) throw Error("ERR_INVALID_VALUE", rule);
}

}  // namespace tristim
