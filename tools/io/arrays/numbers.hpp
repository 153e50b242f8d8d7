// Numbers as files store them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/io/arrays.hpp"

namespace dsfm::io {

using Shape = std::vector<std::int64_t>;

/// An array on its way to a file. The bytes are in this machine's order, with the last axis
/// fastest.
struct PackedArray {
  Shape shape;
  NumberType type = NumberType::uint8;
  /// Whether the last axis is red, green and blue.
  bool colour = false;
  Geometry geometry = {};
  std::string bytes = {};
};

[[nodiscard]] std::size_t size_of(NumberType type);

/// `swap` says that the bytes are in the other order than this machine's.
void load_numbers(NumberType type, const char* bytes, bool swap, std::span<double> values);
/// The same for floats of two bytes.
void load_halves(const char* bytes, bool swap, std::span<double> values);

/// Rounds the values to the type, and clamps them to its range.
[[nodiscard]] DSFM_API PackedArray packed(const Array& array);

/// Takes items whose first axis is fastest, and returns them with the last axis fastest.
[[nodiscard]] std::string to_last_axis_fastest(std::string_view bytes, const Shape& shape,
                                               std::size_t item_size);

/// As a double, so that no header can make it overflow.
[[nodiscard]] DSFM_API double cells_in(const Shape& shape);

/// Without the axes of length 1, which do not change the order of the cells.
[[nodiscard]] DSFM_API Shape long_axes(Shape shape);

/// Such as "3 × 4".
[[nodiscard]] DSFM_API std::string shape_text(const Shape& shape);

/// Throws FileError, with the entry's indices. `rule` completes "must be …".
[[noreturn]] DSFM_API void fail_at_entry(const Array& array, std::size_t entry,
                                         std::string_view rule);

/// The same for the first entry that is not `allowed`, if there is one.
template <class Allowed>
void require_all(const Array& array, const Allowed& allowed, std::string_view rule) {
  for (std::size_t i = 0; i < array.values.size(); ++i) {
    if (!allowed(array.values[i])) fail_at_entry(array, i, rule);
  }
}

}  // namespace dsfm::io
