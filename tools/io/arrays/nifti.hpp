// NIfTI-1 and NIfTI-2 volumes, each in one file.
#pragma once

#include <string>
#include <string_view>

#include "dsfm/export.hpp"
#include "io/arrays/numbers.hpp"
#include "io/files/input_file.hpp"

namespace dsfm::io {

/// Whether it starts with the size of a header, in either byte order.
[[nodiscard]] bool is_nifti(std::string_view bytes);

/// Axes of length 1 after the third are dropped. Throws FileError.
[[nodiscard]] DSFM_API Raster read_nifti(const InputFile& file);

/// The array has from 1 to 7 axes, besides any channels; with those, at most 4.
[[nodiscard]] std::string format_nifti(const ArrayForm& form, std::string_view bytes, bool gzipped);

}  // namespace dsfm::io
