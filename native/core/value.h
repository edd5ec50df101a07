#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <span>
#include <string>
#include <type_traits>
#include <typeinfo>
#include <utility>
#include <variant>
#include <vector>

namespace tristim {

enum class Element : uint8_t { kUint8, kUint16, kUint32, kInt32, kFloat32, kFloat64 };

template <class T>
constexpr Element elementOf() {
  if constexpr (std::is_same_v<T, uint8_t>)
    return Element::kUint8;
  else if constexpr (std::is_same_v<T, uint16_t>)
    return Element::kUint16;
  else if constexpr (std::is_same_v<T, uint32_t>)
    return Element::kUint32;
  else if constexpr (std::is_same_v<T, int32_t>)
    return Element::kInt32;
  else if constexpr (std::is_same_v<T, float>)
    return Element::kFloat32;
  else {
    static_assert(std::is_same_v<T, double>, "no typed array holds this type");
    return Element::kFloat64;
  }
}

// Holds JavaScript-style plain data in a form that any thread may use. A job's arguments and result are Values.
class Value {
 public:
  using List = std::vector<Value>;
  using Record = std::vector<std::pair<std::string, Value>>;

  // In an argument, `data` is JavaScript's own memory, kept alive until the job ends. In a result, `owner` holds the
  // data until it is copied to JavaScript.
  struct TypedArray {
    Element element;
    void* data;
    size_t length;
    std::shared_ptr<void> owner;
  };

  // A native object that JavaScript holds and passes back. `bytes` tells the garbage collector its size.
  struct Handle {
    std::shared_ptr<void> object;
    const std::type_info* type;
    size_t bytes;
  };

  using Variant = std::variant<std::monostate, bool, double, std::string, List, Record, TypedArray, Handle>;

  Value() = default;
  Value(bool flag) : variant_(flag) {}
  template <class Number, class = std::enable_if_t<std::is_arithmetic_v<Number>>>
  Value(Number number) : variant_(static_cast<double>(number)) {}
  Value(const char* text) : variant_(std::string(text == nullptr ? "" : text)) {}
  Value(std::string text) : variant_(std::move(text)) {}
  Value(List list) : variant_(std::move(list)) {}
  Value(Record record) : variant_(std::move(record)) {}
  Value(TypedArray array) : variant_(std::move(array)) {}
  Value(Handle handle) : variant_(std::move(handle)) {}

  static Value record(std::initializer_list<std::pair<std::string, Value>> fields) { return Record(fields); }

  template <class Range>
  static Value list(const Range& items) {
    return List(std::begin(items), std::end(items));
  }

  template <class T>
  static Value typedArray(std::vector<T> items) {
    auto owner = std::make_shared<std::vector<T>>(std::move(items));
    return TypedArray{elementOf<T>(), owner->data(), owner->size(), owner};
  }

  template <class T>
  static Value handle(std::shared_ptr<T> object, size_t bytes) {
    return Handle{std::move(object), &typeid(T), bytes};
  }

  const Variant& variant() const { return variant_; }

  template <class T>
  const T* as() const {
    return std::get_if<T>(&variant_);
  }

 private:
  Variant variant_;
};

}  // namespace tristim
