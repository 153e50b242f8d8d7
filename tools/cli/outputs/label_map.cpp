#include "cli/outputs/label_map.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/pictures/array_files.hpp"

namespace dsfm::cli {
namespace {

io::ArrayFormat label_format(const std::string& path, const io::Shape& shape) {
  return path == "-" && io::long_axes(shape).size() <= 2 ? io::ArrayFormat::png
                                                         : io::array_format_of(path);
}

std::string format_label_array(const ImageSpace& space, int labels,
                               std::span<const std::uint16_t> values, const std::string& path) {
  const io::ArrayFormat format = label_format(path, space.shape);
  const int top =
      format == io::ArrayFormat::npy ? std::ranges::max(values) : std::max(1, labels - 1);
  io::TypedArray array{{space.shape, io::NumberType::uint8, false, space.geometry}};
  if (format == io::ArrayFormat::png) {
    for (const int label : values)
      array.bytes += static_cast<char>((label * UINT8_MAX + top / 2) / top);
  } else if (top <= UINT8_MAX) {
    array.bytes.assign(values.begin(), values.end());
  } else {
    array.type = io::NumberType::uint16;
    array.bytes.assign(reinterpret_cast<const char*>(values.data()), values.size_bytes());
  }
  return io::format_array(array, array.bytes, format, path);
}

}  // namespace

void check_label_format(const std::string& path, const io::Shape& shape) {
  if (path.empty()) return;
  const io::ArrayFormat format = label_format(path, shape);
  if (format == io::ArrayFormat::ppm) throw io::FileError(path, "labels have no colour; use .pgm");
  io::check_format_holds(format, {shape}, path);
}

void warn_of_merged_labels(const std::string& path, int labels, const Warn& warn) {
  if (labels <= UINT8_MAX + 1 || (path != "-" && io::extension_of(path) != ".png")) return;
  warn(fmt::format("{}: the PNG has 256 levels for {} labels; .pgm and .npy keep them apart", path,
                   labels));
}

std::string format_labels(const ImageSpace& space, int labels, std::span<const int> values,
                          const std::string& path) {
  return format_label_array(space, labels, std::vector<std::uint16_t>(values.begin(), values.end()),
                            path);
}

std::string format_mask(const ImageSpace& space, std::span<const int> set,
                        const std::string& path) {
  std::vector<std::uint16_t> mask(static_cast<std::size_t>(io::cells_in(space.shape)), 0);
  for (const int cell : set) mask[cell] = 1;
  return format_label_array(space, 2, mask, path);
}

}  // namespace dsfm::cli
