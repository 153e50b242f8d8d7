// Chooses among the formats of arrays and pictures.
#pragma once

#include <string>

#include "dsfm/export.hpp"
#include "dsfm/io/pictures.hpp"
#include "io/arrays/numbers.hpp"
#include "io/files/input_file.hpp"

namespace dsfm::io {

/// Any format of `read_array`. Throws FileError.
[[nodiscard]] DSFM_API Array decode_array(const InputFile& file);

/// Reads what lies over a picture or a volume, such as marks or a mask, from any format. `under`
/// gives the name and the geometry of that picture, and `shape` its axes without the channels. The
/// slices of a volume come one below the other. Throws FileError unless the shapes agree, and warns
/// if the positions do not.
[[nodiscard]] DSFM_API Image read_layer(const std::string& path, const Array& under,
                                        const Shape& shape, const Warn& warn);

/// Warns if both arrays say where they lie, and they disagree.
void compare_positions(const Array& array, const Array& other, const Warn& warn);

enum class ArrayFormat { npy, nifti, gzipped_nifti, tiff, png, pgm, ppm };

/// By the path's ending, and npy for "-". Throws FileError.
[[nodiscard]] DSFM_API ArrayFormat array_format_of(const std::string& path);

[[nodiscard]] inline bool is_picture_format(ArrayFormat format) {
  return format >= ArrayFormat::png;
}

/// Throws FileError, naming the path, unless the format can hold so many axes, besides any colours.
DSFM_API void check_format_holds(ArrayFormat format, const Shape& shape, const std::string& path);

/// Throws FileError, naming the path, if the format cannot hold the array.
[[nodiscard]] DSFM_API std::string format_array(const PackedArray& array, ArrayFormat format,
                                                const std::string& path);

}  // namespace dsfm::io
