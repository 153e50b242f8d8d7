// NIfTI-1 and NIfTI-2 volumes, each in one file.
#pragma once

#include <string>
#include <string_view>

#include "dsfm/export.hpp"
#include "io/arrays/numbers.hpp"
#include "io/files/input_file.hpp"

namespace dsfm::io {

/// Whether it starts with this size in four bytes, in either order.
[[nodiscard]] inline bool starts_with_size(std::string_view bytes, unsigned size) {
  const std::string little = {static_cast<char>(size & 255U), static_cast<char>(size >> 8U), 0, 0};
  return bytes.starts_with(little) ||
         bytes.starts_with(std::string(little.rbegin(), little.rend()));
}

/// Each version's header starts with its own size.
[[nodiscard]] inline bool is_nifti(std::string_view bytes) {
  return starts_with_size(bytes, 348) || starts_with_size(bytes, 540);
}

/// Axes of length 1 after the third are dropped. Throws FileError.
[[nodiscard]] DSFM_API Raster read_nifti(const InputFile& file);

/// The array has from 1 to 7 axes, besides any channels; with those, at most 4.
[[nodiscard]] std::string format_nifti(const ArrayForm& form, std::string_view bytes, bool gzipped);

}  // namespace dsfm::io
