// TIFF pictures and stacks, through libtiff.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "dsfm/export.hpp"
#include "io/arrays/numbers.hpp"
#include "io/base/limits.hpp"
#include "io/files/input_file.hpp"

namespace dsfm::io {

/// An array, with what a picture may have besides.
struct Raster {
  Array array;
  /// A byte for each pixel, or empty.
  std::vector<std::uint8_t> alpha = {};
  /// If the array holds a palette's colours, each pixel's index in it.
  std::vector<std::uint8_t> palette_indices = {};
};

[[nodiscard]] bool is_tiff(std::string_view bytes);

/// The axes are the pages, if there are several; the rows; the columns; and any channels.
/// Thumbnails are passed over. Throws FileError.
[[nodiscard]] DSFM_API Raster read_tiff(const InputFile& file,
                                        std::int64_t most_samples = limits::pins);

/// The array has from 1 to 3 axes, besides any colours. The spacing is stated as ImageJ does.
[[nodiscard]] std::string format_tiff(const PackedArray& array);

}  // namespace dsfm::io
