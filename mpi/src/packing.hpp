// Values as bytes, between ranks that run the same program on the same kind of processor.
#pragma once

#include <cassert>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>

namespace dsfm::mpi {

/// For a struct that cannot be copied as bytes. Its `of(value)` ties all the fields.
template <class Struct>
struct Fields;

template <class T>
concept Sequence = requires(T list) {
  list.resize(0);
  list.data();
};

template <class T>
inline constexpr bool is_optional = false;
template <class T>
inline constexpr bool is_optional<std::optional<T>> = true;

template <class T>
void pack_into(std::string& bytes, const T& value) {
  if constexpr (Sequence<T>) {
    pack_into(bytes, static_cast<std::size_t>(value.size()));
    for (const auto& item : value) pack_into(bytes, item);
  } else if constexpr (is_optional<T>) {
    pack_into(bytes, value.has_value());
    if (value) pack_into(bytes, *value);
  } else if constexpr (std::is_trivially_copyable_v<T>) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof(T));
  } else {
    std::apply([&](const auto&... field) { (pack_into(bytes, field), ...); }, Fields<T>::of(value));
  }
}

template <class T>
void unpack_from(std::string_view& bytes, T& value) {
  if constexpr (Sequence<T>) {
    std::size_t size = 0;
    unpack_from(bytes, size);
    value.resize(size);
    for (auto& item : value) unpack_from(bytes, item);
  } else if constexpr (is_optional<T>) {
    bool present = false;
    unpack_from(bytes, present);
    if (present) unpack_from(bytes, value.emplace());
  } else if constexpr (std::is_trivially_copyable_v<T>) {
    assert(bytes.size() >= sizeof(T));
    std::memcpy(&value, bytes.data(), sizeof(T));
    bytes.remove_prefix(sizeof(T));
  } else {
    std::apply([&](auto&... field) { (unpack_from(bytes, field), ...); }, Fields<T>::of(value));
  }
}

template <class T>
[[nodiscard]] std::string packed(const T& value) {
  std::string bytes;
  pack_into(bytes, value);
  return bytes;
}

template <class T>
[[nodiscard]] T unpacked(std::string_view bytes) {
  T value;
  unpack_from(bytes, value);
  return value;
}

}  // namespace dsfm::mpi
