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

/// What a file holds.
struct Raster {
  TypedArray array;
  /// A value is slope · the stored number + intercept.
  double slope = 1;
  double intercept = 0;
  /// A byte for each pixel, or empty.
  std::vector<std::uint8_t> alpha = {};
  /// If the array holds a palette's colours, each pixel's index in it.
  std::vector<std::uint8_t> palette_indices = {};
};

/// Calls `use` with a zero of the type.
template <class Use>
void with_number_type(NumberType type, const Use& use) {
  int place = 0;
  const auto offer = [&](auto... zeros) {
    ((place++ == static_cast<int>(type) ? use(zeros) : void()), ...);
  };
  offer(std::uint8_t{}, std::int8_t{}, std::uint16_t{}, std::int16_t{}, std::uint32_t{},
        std::int32_t{}, std::uint64_t{}, std::int64_t{}, float{}, double{});
}

[[nodiscard]] std::size_t size_of(NumberType type);

void load_numbers(NumberType type, const char* bytes, std::span<double> values);
/// Rounds the values to the type, and clamps them to its range.
void store_numbers(NumberType type, std::span<const double> values, char* bytes);
/// Changes the byte order of each number.
void swap_bytes(std::span<char> bytes, std::size_t item_size);
/// From floats of two bytes to those of four.
[[nodiscard]] std::string from_halves(std::string_view bytes);

[[nodiscard]] DSFM_API ArrayForm form_of(const Array& array);
[[nodiscard]] DSFM_API TypedArray packed(const Array& array);
[[nodiscard]] DSFM_API Array widened(const TypedArray& array);
/// These two apply the file's scaling.
[[nodiscard]] DSFM_API Array widened(const Raster& raster);
[[nodiscard]] DSFM_API TypedArray scaled(Raster raster);

/// Throws std::invalid_argument unless the form is sound, and its numbers take so many bytes.
void check_array(const ArrayForm& form, std::size_t bytes);

/// The shape without the channels.
[[nodiscard]] inline Shape sides_of(const ArrayForm& form) {
  return {form.shape.begin(), form.shape.end() - (form.has_channels ? 1 : 0)};
}

[[nodiscard]] inline std::int64_t channels_in(const ArrayForm& form) {
  return form.has_channels ? form.shape.back() : 1;
}

[[nodiscard]] inline bool is_time_axis(const ArrayForm& form, std::size_t axis) {
  const std::string& axes = form.geometry.axes;
  return axes.size() == sides_of(form).size() && axes[axis] == 'T';
}

/// Whether arrays of this format have x as their first axis, and not as their last.
[[nodiscard]] inline bool has_x_first(std::string_view format) {
  return format == "nifti" || format == "nrrd" || format == "metaimage";
}

/// Gives these letters, in turn, to the first axes that are "Q".
void name_space_axes(std::string& axes, std::string_view letters);

/// One spelling for each unit of length, such as "um". Pixels are no unit.
[[nodiscard]] std::string plain_unit(std::string_view unit);
/// 0 for a unit that is not known.
[[nodiscard]] double metres_in(std::string_view unit);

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
