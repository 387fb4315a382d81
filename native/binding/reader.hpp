// Checked access to a JavaScript value. Whatever has the wrong type throws Fault("invalid-plan").
#pragma once

#include <napi.h>

#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "support/error.hpp"

namespace ocpc::binding {

class Reader {
 public:
  Reader(Napi::Value value, const char* name) : value_(value), name_(name) {}

  Reader operator[](const char* key) const {
    expect(value_.IsObject(), "an object");
    return {value_.As<Napi::Object>().Get(key), key};
  }

  [[nodiscard]] std::uint32_t length() const {
    expect(value_.IsArray(), "an array");
    return value_.As<Napi::Array>().Length();
  }

  [[nodiscard]] Reader at(std::uint32_t index) const {
    expect(index < length(), "a longer array");
    return {value_.As<Napi::Array>().Get(index), name_};
  }

  template <class Read>
  auto list(const Read& read) const {
    std::vector<std::invoke_result_t<Read, Reader>> items;
    for (std::uint32_t i = 0, count = length(); i < count; ++i) {
      const Napi::HandleScope scope(value_.Env());
      items.push_back(read(at(i)));
    }
    return items;
  }

  [[nodiscard]] bool isNull() const { return value_.IsNull(); }
  [[nodiscard]] bool isAbsent() const { return value_.IsUndefined(); }

  [[nodiscard]] bool boolean() const {
    expect(value_.IsBoolean(), "true or false");
    return value_.As<Napi::Boolean>().Value();
  }

  [[nodiscard]] double number() const {
    expect(value_.IsNumber(), "a number");
    return value_.As<Napi::Number>().DoubleValue();
  }

  [[nodiscard]] std::optional<double> numberOrNull() const {
    return isNull() ? std::nullopt : std::optional<double>(number());
  }

  [[nodiscard]] int integer() const {
    const double value = number();
    expect(value == std::floor(value) && std::abs(value) <= std::numeric_limits<int>::max(), "a 32-bit integer");
    return static_cast<int>(value);
  }

  /// A whole number from 0 up. One above `most` is as good as infinite, and is read as `most`.
  [[nodiscard]] std::int64_t count(std::int64_t most = std::int64_t{1} << 53) const {
    const double value = number();
    expect(value >= 0 && value == std::floor(value), "a count");
    return value < static_cast<double>(most) ? static_cast<std::int64_t>(value) : most;
  }

  [[nodiscard]] std::string string() const {
    expect(value_.IsString(), "a string");
    return value_.As<Napi::String>().Utf8Value();
  }

  /// The position of the string among `names`, which for an enum are in the order of its values.
  template <class T>
  [[nodiscard]] T choice(std::initializer_list<std::string_view> names) const {
    const std::string given = string();
    for (const std::string_view& name : names) {
      if (name == given) return static_cast<T>(&name - names.begin());
    }
    refuse("one of its known names");
  }

  /// The elements of a typed array, valid only until JavaScript runs again. A detached array has none.
  template <class T>
  [[nodiscard]] std::span<const T> view() const {
    constexpr bool kReal = std::is_same_v<T, double>;
    static_assert(kReal || std::is_same_v<T, std::int32_t>);
    napi_typedarray_type type{};
    std::size_t size = 0;
    void* data = nullptr;
    expect(value_.IsTypedArray() &&
               napi_get_typedarray_info(value_.Env(), value_, &type, &size, &data, nullptr, nullptr) == napi_ok &&
               type == (kReal ? napi_float64_array : napi_int32_array),
           kReal ? "a Float64Array" : "an Int32Array");
    return {static_cast<const T*>(data), data ? size : 0};
  }

  /// A copy, because a reference would stop neither writes to the array nor its transfer.
  template <class T>
  [[nodiscard]] std::vector<T> copy() const {
    const std::span<const T> elements = view<T>();
    return {elements.begin(), elements.end()};
  }

  void expect(bool condition, const char* wanted) const {
    if (!condition) refuse(wanted);
  }

 private:
  [[noreturn]] void refuse(const char* wanted) const {
    throw Fault("invalid-plan", std::string(name_) + " must be " + wanted);
  }

  Napi::Value value_;
  const char* name_;
};

}  // namespace ocpc::binding
