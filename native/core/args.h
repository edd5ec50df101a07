#pragma once

#include <cstddef>
#include <initializer_list>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/image.h"
#include "core/value.h"

namespace tristim {

// Reads the fields of a record by name. A field that is absent or of the wrong type throws.
class Args {
 public:
  explicit Args(const Value& record);

  // Returns false if the field is missing, undefined or null.
  bool has(std::string_view name) const;
  const Value::Record& fields() const { return *record_; }

  // Returns false if the field is absent.
  bool flag(std::string_view name) const;
  double number(std::string_view name) const;
  size_t integer(std::string_view name, size_t least, size_t most) const;
  const std::string& text(std::string_view name) const;
  std::vector<double> numbers(std::string_view name) const;
  std::vector<double> numbers(std::string_view name, size_t count) const;
  std::vector<std::string> texts(std::string_view name) const;
  Args record(std::string_view name) const;
  std::vector<Args> records(std::string_view name) const;

  ImageView image(std::string_view name) const;
  MutableImageView outputImage(std::string_view name) const;
  // Use this when the size comes from a file's header. Pages are not faulted in, so only those written cost memory.
  MutableImageView untouchedOutputImage(std::string_view name) const;

  // Returns a view of a typed array, without copying it.
  template <class T>
  std::span<T> array(std::string_view name) const {
    const auto& array = field<Value::TypedArray>(name, "a typed array");
    if (array.element != elementOf<std::remove_const_t<T>>()) reject(name, "another kind of typed array");
    return {static_cast<T*>(array.data), array.length};
  }

  template <class T>
  std::shared_ptr<T> handle(std::string_view name) const {
    const auto& handle = field<Value::Handle>(name, "a handle");
    if (*handle.type != typeid(T)) reject(name, "another kind of handle");
    return std::static_pointer_cast<T>(handle.object);
  }

  template <class T>
  T choice(std::string_view name, std::initializer_list<std::pair<std::string_view, T>> choices) const {
    for (const auto& [word, value] : choices) {
      if (word == text(name)) return value;
    }
    reject(name, "a known name");
  }

 private:
  [[noreturn]] static void reject(std::string_view name, const std::string& wanted);
  const Value* find(std::string_view name) const;
  MutableImageView anyImage(std::string_view name) const;

  template <class T>
  const T& field(std::string_view name, const char* wanted) const {
    const Value* value = find(name);
    const T* typed = value == nullptr ? nullptr : value->as<T>();
    if (typed == nullptr) reject(name, wanted);
    return *typed;
  }

  template <class T>
  std::vector<T> listOf(std::string_view name, const char* wanted) const;

  const Value::Record* record_;
};

}  // namespace tristim
