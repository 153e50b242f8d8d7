// The largest input that the readers take. docs/formats.md lists these for users.
#pragma once

#include <cstddef>
#include <cstdint>

namespace dsfm::tools::limits {

inline constexpr std::int64_t elements = std::int64_t{1} << 28;
inline constexpr std::int64_t pins = std::int64_t{1} << 30;
/// Entries of one UAI table.
inline constexpr std::int64_t table_entries = std::int64_t{1} << 26;
inline constexpr std::int64_t pixels = elements;
inline constexpr std::int64_t labels = 1 << 16;
inline constexpr std::size_t json_depth = 200;
/// Bytes of one file, after unpacking.
inline constexpr std::size_t file_bytes = std::size_t{1} << 32U;
/// As the library has it.
inline constexpr double number = 1e120;

}  // namespace dsfm::tools::limits
