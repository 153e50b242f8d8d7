#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "io/arrays/nifti.hpp"
#include "io/arrays/npy.hpp"
#include "io/base/words.hpp"
#include "io/files/gzip.hpp"
#include "io/files/output_file.hpp"
#include "io/pictures/array_files.hpp"
#include "io/pictures/image.hpp"
#include "io/pictures/tiff.hpp"

namespace dsfm::io {
namespace {

/// PNG and PNM store the high byte first.
std::string high_bytes_first(const PackedArray& array) {
  std::string bytes = array.bytes;
  for (std::size_t i = 0; array.type == NumberType::uint16 && i < bytes.size(); i += 2) {
    std::uint16_t level = 0;
    std::memcpy(&level, &bytes[i], sizeof level);
    bytes[i] = static_cast<char>(level >> 8U);
    bytes[i + 1] = static_cast<char>(level);
  }
  return bytes;
}

std::string format_picture(const PackedArray& array, Shape sides, ArrayFormat format,
                           const std::string& path) {
  if (array.type != NumberType::uint8 && array.type != NumberType::uint16)
    throw FileError(path, "this format holds only whole numbers of 8 or 16 bits, with no sign");
  if (format == (array.colour ? ArrayFormat::pgm : ArrayFormat::ppm))
    throw FileError(path, "a .pgm is for a grey picture, and a .ppm for one in colour");
  if (sides.size() > 2) sides = long_axes(sides);
  sides.insert(sides.begin(), 2 - sides.size(), 1);
  const int depth = 8 * static_cast<int>(size_of(array.type));
  if (format == ArrayFormat::png) {
    return format_png({static_cast<int>(sides[0]), static_cast<int>(sides[1]), array.colour, depth},
                      high_bytes_first(array));
  }
  return fmt::format("P{}\n{} {}\n{}\n", array.colour ? 6 : 5, sides[1], sides[0],
                     (1 << depth) - 1) +
         high_bytes_first(array);
}

}  // namespace

ArrayFormat array_format_of(const std::string& path) {
  using enum ArrayFormat;
  const std::string extension = extension_of(path);
  if (path == "-" || extension == ".npy") return npy;
  if (extension == ".nii") return nifti;
  if (lower_case(path).ends_with(".nii.gz")) return gzipped_nifti;
  if (extension == ".tif" || extension == ".tiff") return tiff;
  if (extension == ".png") return png;
  if (extension == ".pgm") return pgm;
  if (extension == ".ppm") return ppm;
  throw FileError(path,
                  "the output's name must end in .png, .pgm, .ppm, .npy, .nii, .nii.gz or .tif");
}

void check_format_holds(ArrayFormat format, const Shape& shape, const std::string& path) {
  if (format == ArrayFormat::npy) return;
  const bool fits = is_picture_format(format)
                        ? long_axes(shape).size() <= 2
                        : shape.size() <= (format == ArrayFormat::tiff ? 3U : 7U);
  if (fits && !shape.empty() && cells_in(shape) > 0) return;
  throw FileError(
      path, fmt::format("this format cannot hold an array of {}; use .npy{}", shape_text(shape),
                        shape.size() == 3 ? ", .nii, .nii.gz or .tif" : ""));
}

std::string format_array(const PackedArray& array, ArrayFormat format, const std::string& path) {
  Shape sides = array.shape;
  if (array.colour) sides.pop_back();
  check_format_holds(format, sides, path);
  if (format == ArrayFormat::npy) return format_npy(array);
  if (format == ArrayFormat::tiff) return format_tiff(array);
  if (is_picture_format(format)) return format_picture(array, sides, format, path);
  if (array.colour && array.type != NumberType::uint8)
    throw FileError(path, "NIfTI holds colours only in 8 bits; use .npy or .tif");
  return format == ArrayFormat::nifti ? format_nifti(array) : gzipped(format_nifti(array));
}

void write_array(const std::string& path, const Array& array) {
  if (array.shape.size() > limits::axes)
    throw std::invalid_argument(fmt::format("an array has at most {} axes", limits::axes));
  if (std::ranges::any_of(array.shape, [](std::int64_t side) { return side < 0; }) ||
      cells_in(array.shape) != static_cast<double>(array.values.size())) {
    throw std::invalid_argument(fmt::format("an array of {} cannot have {} values",
                                            shape_text(array.shape), array.values.size()));
  }
  write_file(path, format_array(packed(array), array_format_of(path), path));
}

}  // namespace dsfm::io
