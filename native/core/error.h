#pragma once

#include <stdexcept>
#include <string>

namespace tristim {

// A failure with one of the codes in lib/core/errors.ts. It crosses the binding with both code and message.
class Error : public std::runtime_error {
 public:
  Error(const char* code, const std::string& message) : std::runtime_error(message), code_(code) {}
  const char* code() const { return code_; }

 private:
  const char* code_;
};

// Guards what memory safety rests on. TypeScript has given the friendly message before this is reached.
inline void require(bool condition, const char* rule) {
  if (!condition) throw Error("ERR_INVALID_VALUE", rule);
}

}  // namespace tristim
