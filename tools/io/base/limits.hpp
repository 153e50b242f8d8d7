// The largest input that the readers take. docs/formats.md lists these for users.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace dsfm::io::limits {

inline constexpr std::int64_t elements = std::int64_t{1} << 28;
inline constexpr std::int64_t pins = std::int64_t{1} << 30;
/// Entries of one UAI table.
inline constexpr std::int64_t table_entries = std::int64_t{1} << 26;
inline constexpr std::int64_t pixels = elements;
inline constexpr std::int64_t labels = 1 << 16;
/// Of one array.
inline constexpr std::size_t axes = 32;
/// Of nesting, in JSON and XML.
inline constexpr std::size_t depth = 200;
/// Bytes of one file, after unpacking.
inline constexpr std::size_t file_bytes = std::size_t{1} << 32U;
/// The largest weight that a Problem takes.
inline constexpr double number = 1e120;

/// The most elements that a file of this size may declare. Those in no term take no room in the
/// file, so a wrong count could otherwise exhaust the memory.
[[nodiscard]] constexpr std::int64_t elements_in(std::size_t bytes) {
  return std::min(elements, (std::int64_t{1} << 24) + 16 * static_cast<std::int64_t>(bytes));
}

}  // namespace dsfm::io::limits
