// TIFF pictures and stacks, through libtiff.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "dsfm/export.hpp"
#include "io/arrays/numbers.hpp"
#include "io/base/limits.hpp"
#include "io/files/input_file.hpp"

namespace dsfm::io {

[[nodiscard]] inline bool is_tiff(std::string_view bytes) {
  using namespace std::string_view_literals;
  const std::string_view start = bytes.substr(0, 4);
  return start == "II*\0"sv || start == "MM\0*"sv || start == "II+\0"sv || start == "MM\0+"sv;
}

/// The axes are the pages, if there are several; the rows; the columns; and any channels.
/// Thumbnails are passed over. Throws FileError.
[[nodiscard]] DSFM_API Raster read_tiff(InputFile file, std::int64_t most_samples = limits::pins);

/// A stack that ImageJ can describe has its spacing stated in that way. Any other has its shape and
/// axes stated as tifffile does.
[[nodiscard]] std::string format_tiff(const ArrayForm& form, std::string_view bytes);

}  // namespace dsfm::io
