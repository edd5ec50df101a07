#include "binding/marshal.h"

#include <cstring>
#include <memory>

#include "core/error.h"
#include "core/memory.h"

namespace tristim {
namespace {

// No valid transform is nested this deep. The limit also stops circular references.
constexpr int kDeepestNesting = 256;
constexpr napi_type_tag kHandleTag{0x7472697374696d31, 0x9e3779b97f4a7c15};

struct ArrayKind {
  Element element;
  napi_typedarray_type type;
  size_t bytes;
  const char* constructor;
};

// The entries are in the order of Element, so an Element can index this table.
constexpr ArrayKind kArrayKinds[] = {
    {Element::kUint8, napi_uint8_array, 1, "Uint8Array"},
    {Element::kUint16, napi_uint16_array, 2, "Uint16Array"},
    {Element::kUint32, napi_uint32_array, 4, "Uint32Array"},
    {Element::kInt32, napi_int32_array, 4, "Int32Array"},
    {Element::kFloat32, napi_float32_array, 4, "Float32Array"},
    {Element::kFloat64, napi_float64_array, 8, "Float64Array"},
    {Element::kUint8, napi_uint8_clamped_array, 1, "Uint8ClampedArray"},
};

Value::TypedArray viewOf(Napi::Value array) {
  napi_typedarray_type type{};
  size_t length = 0;
  void* data = nullptr;
  if (napi_get_typedarray_info(array.Env(), array, &type, &length, &data, nullptr, nullptr) != napi_ok) {
    throw Napi::Error::New(array.Env());
  }
  for (const ArrayKind& kind : kArrayKinds) {
    if (kind.type == type) return {kind.element, data, length, nullptr};
  }
  throw Error("ERR_INVALID_TYPE", "this kind of typed array is not supported");
}

Value read(Napi::Value value, Pins& pins, int depth) {
  require(depth < kDeepestNesting, "the arguments are nested too deeply");
  switch (value.Type()) {
    case napi_undefined:
    case napi_null: return {};
    case napi_boolean: return value.As<Napi::Boolean>().Value();
    case napi_number: return value.As<Napi::Number>().DoubleValue();
    case napi_string: return value.As<Napi::String>().Utf8Value();
    case napi_external: {
      const auto external = value.As<Napi::External<Value::Handle>>();
      require(external.CheckTypeTag(&kHandleTag), "this handle is not one of ours");
      return *external.Data();
    }
    case napi_object: break;
    default: throw Error("ERR_INVALID_TYPE", "arguments must be plain data");
  }
  if (value.IsTypedArray()) {
    pins.push_back(Napi::Persistent(value));
    return viewOf(value);
  }
  if (value.IsArray()) {
    const auto array = value.As<Napi::Array>();
    Value::List list;
    for (uint32_t i = 0, length = array.Length(); i < length; ++i) list.push_back(read(array.Get(i), pins, depth + 1));
    return list;
  }
  const auto object = value.As<Napi::Object>();
  const Napi::Array names = object.GetPropertyNames();
  Value::Record record;
  for (uint32_t i = 0, length = names.Length(); i < length; ++i) {
    const Napi::Value name = names.Get(i);
    record.emplace_back(name.ToString().Utf8Value(), read(object.Get(name), pins, depth + 1));
  }
  return record;
}

struct Writer {
  Napi::Env env;
  std::vector<PendingCopy>& copies;

  Napi::Value operator()(std::monostate /*nothing*/) const { return env.Undefined(); }
  Napi::Value operator()(bool flag) const { return Napi::Boolean::New(env, flag); }
  Napi::Value operator()(double number) const { return Napi::Number::New(env, number); }
  Napi::Value operator()(const std::string& text) const { return Napi::String::New(env, text); }

  Napi::Value operator()(const Value::List& list) const {
    auto array = Napi::Array::New(env, list.size());
    for (uint32_t i = 0; i < list.size(); ++i) array.Set(i, std::visit(*this, list[i].variant()));
    return array;
  }

  Napi::Value operator()(const Value::Record& record) const {
    auto object = Napi::Object::New(env);
    for (const auto& [name, field] : record) object.Set(name, std::visit(*this, field.variant()));
    return object;
  }

  Napi::Value operator()(const Value::TypedArray& source) const {
    const ArrayKind& kind = kArrayKinds[static_cast<size_t>(source.element)];
    // The constructor throws when memory runs out, whereas napi_create_arraybuffer aborts the process.
    const auto constructor = env.Global().Get(kind.constructor).As<Napi::Function>();
    const Napi::Object array = constructor.New({Napi::Number::New(env, static_cast<double>(source.length))});
    const Value::TypedArray target = viewOf(array);
    require(target.element == source.element && target.length == source.length, "a typed array was replaced");
    if (source.length > 0) copies.push_back({target.data, source.data, source.length * kind.bytes});
    return array;
  }

  Napi::Value operator()(const Value::Handle& handle) const {
    auto owned = std::make_unique<Value::Handle>(handle);
    const auto external = Napi::External<Value::Handle>::New(env, owned.get(), [](Napi::Env env, Value::Handle* held) {
      const std::unique_ptr<Value::Handle> released(held);
      int64_t total = 0;
      napi_adjust_external_memory(env, -static_cast<int64_t>(held->bytes), &total);
    });
    static_cast<void>(owned.release());
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the finaliser above frees it.
    Napi::MemoryManagement::AdjustExternalMemory(env, static_cast<int64_t>(handle.bytes));
    external.TypeTag(&kHandleTag);
    return external;
  }
};

}  // namespace

Value fromJavaScript(Napi::Value value, Pins& pins) { return read(value, pins, 0); }

Napi::Value toJavaScript(Napi::Env env, const Value& value, std::vector<PendingCopy>& copies) {
  return std::visit(Writer{env, copies}, value.variant());
}

void perform(const std::vector<PendingCopy>& copies) {
  for (const PendingCopy& copy : copies) {
    preferHugePages(copy.to, copy.bytes);
    std::memcpy(copy.to, copy.from, copy.bytes);
  }
}

}  // namespace tristim
