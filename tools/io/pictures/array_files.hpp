// Chooses among the formats of arrays and pictures.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/io/pictures.hpp"
#include "io/arrays/numbers.hpp"
#include "io/files/input_file.hpp"
#include "io/files/output_file.hpp"

namespace dsfm::io {

/// Any format of `read_array`. Throws FileError.
[[nodiscard]] DSFM_API Raster decode_array(InputFile file);

/// Reads what lies over a picture or a volume, such as marks or a mask, from any format. `under`
/// gives the name and the geometry of that picture, and `shape` its axes without the channels. The
/// slices of a volume come one below the other. Throws FileError unless the shapes agree, once
/// the layer is turned as `laid_over` does.
[[nodiscard]] DSFM_API Image read_layer(const std::string& path, const ArrayForm& under,
                                        const Shape& shape, const Warn& warn);

enum class ArrayFormat { npy, nifti, gzipped_nifti, nrrd, nhdr, mha, mhd, tiff, png, pgm, ppm };

/// By the path's ending, and npy for "-". Throws FileError.
[[nodiscard]] DSFM_API ArrayFormat array_format_of(const std::string& path);

[[nodiscard]] inline bool is_picture_format(ArrayFormat format) {
  return format >= ArrayFormat::png;
}

/// Throws FileError, naming the path, unless this build has the format, and it can hold an array
/// of this form.
DSFM_API void check_format_holds(ArrayFormat format, const ArrayForm& form,
                                 const std::string& path);

/// Throws as that does. A detached header is followed by its numbers, until `deliveries_of` parts
/// them.
[[nodiscard]] DSFM_API std::string format_array(const ArrayForm& form, std::string_view bytes,
                                                ArrayFormat format, const std::string& path);

/// What to write where, for an output of any kind: two files for a detached header, and else one.
[[nodiscard]] DSFM_API std::vector<Delivery> deliveries_of(const std::string& path,
                                                           std::string_view content);

}  // namespace dsfm::io
