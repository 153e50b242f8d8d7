#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/arrays/nifti.hpp"
#include "io/arrays/npy.hpp"
#include "io/base/messages.hpp"
#include "io/pictures/array_files.hpp"
#include "io/pictures/codecs.hpp"
#include "io/pictures/tiff.hpp"

namespace dsfm::io {
namespace {

Array array_of(const Image& image) {
  const bool deep = image.stored_white > UINT8_MAX;
  Array array{
      {image.height, image.width}, {}, image.name, deep ? NumberType::uint16 : NumberType::uint8,
      image.channels > 1,          {}, "picture"};
  if (array.has_channels) array.shape.push_back(image.channels);
  if (deep) {
    array.values.assign(image.stored_samples.begin(), image.stored_samples.end());
  } else {
    array.values.assign(image.samples.begin(), image.samples.end());
  }
  return array;
}

Raster decode_raster(const InputFile& file) {
  const std::string_view bytes = file.bytes;
  if (is_tiff(bytes)) return read_tiff(file);
  if (is_nifti(bytes)) return {read_nifti(file)};
  if (bytes.starts_with("\x93") || bytes.starts_with("PK") || file.extension() == ".npy")
    return {read_npy(file)};
  constexpr std::size_t dicom_preamble = 128;
  if (bytes.substr(std::min(dicom_preamble, bytes.size())).starts_with("DICM"))
    throw FileError(file.name, "this is DICOM; convert the series to NIfTI, as dcm2niix does");
  throw FileError(file.name,
                  "not a PNG, JPEG or PNM picture, a TIFF, a NIfTI volume or a NumPy .npy file");
}

void require_shape_of(const Array& under, const Shape& shape, const Array& layer) {
  if (long_axes(layer.shape) == long_axes(shape)) return;
  // The size of a picture is told with its width first.
  const bool pictures = under.format == "picture" && layer.format == "picture";
  const auto told = [&](const Shape& sides) {
    return shape_text(pictures ? Shape(sides.rbegin(), sides.rend()) : sides);
  };
  const bool reversed =
      !pictures && long_axes({shape.rbegin(), shape.rend()}) == long_axes(layer.shape);
  throw FileError(
      layer.name,
      fmt::format("its size is {}, but that of {} is {}{}", told(layer.shape), under.name,
                  told(shape), reversed ? "; its axes may be in the reverse order" : ""));
}

/// What takes the array's values to levels: whole numbers are levels already, and fractions run
/// from black at 0 to white at 1.
double factor_to_levels(const Array& array) {
  // A file's scaling leaves whole numbers a little off.
  constexpr double slack = 0.02;
  require_all(
      array, [](double value) { return value >= -slack && value <= UINT16_MAX; },
      "a label or a level, from 0 to 65535");
  const bool whole = std::ranges::all_of(
      array.values, [](double value) { return std::abs(value - std::rint(value)) <= slack; });
  const bool real_colours = array.has_channels && array.type >= NumberType::float32;
  return (!whole || real_colours) && std::ranges::max(array.values) <= 1 + slack ? UINT8_MAX : 1;
}

}  // namespace

Image flat_image(Raster raster) {
  const Array& array = raster.array;
  if (array.has_channels && array.shape.back() != 3) {
    throw FileError(array.name,
                    fmt::format("it has {} channels, but must have 1 or 3", array.shape.back()));
  }
  const int channels = array.has_channels ? 3 : 1;
  const std::int64_t pixels = std::ssize(array.values) / channels;
  if (pixels > limits::pixels)
    throw FileError(array.name, fmt::format("it has more than {} pixels", limits::pixels));
  const std::size_t axes = array.shape.size() - (array.has_channels ? 1 : 0);
  const std::int64_t width = axes > 0 ? array.shape[axes - 1] : 1;
  Image image{static_cast<int>(pixels / width), static_cast<int>(width),          channels, {},
              std::move(raster.alpha),          std::move(raster.palette_indices)};
  image.name = array.name;
  const double factor = factor_to_levels(array);
  const auto level = [&](double value) { return static_cast<int>(std::rint(factor * value)); };
  const bool deep = factor == 1 && level(std::ranges::max(array.values)) > UINT8_MAX;
  if (deep) image.stored_white = UINT16_MAX;
  image.samples.reserve(array.values.size());
  for (const double value : array.values)
    add_sample(image, std::clamp(level(value), 0, image.stored_white));
  return image;
}

Array decode_array(const InputFile& file) {
  return is_plain_picture(file.bytes) ? array_of(decode_image(file)) : decode_raster(file).array;
}

Array read_array(const std::string& path) { return decode_array(read_file(path)); }

void compare_positions(const Array& array, const Array& other, const Warn& warn) {
  const std::vector<double>& ours = array.geometry.to_world;
  const std::vector<double>& theirs = other.geometry.to_world;
  if (ours.empty() || theirs.empty()) return;
  // Well above the rounding of a header's numbers, and well below a voxel.
  const double slack = 0.01 * std::ranges::min(array.geometry.spacing);
  if (std::ranges::equal(ours, theirs,
                         [&](double a, double b) { return std::abs(a - b) <= slack; }))
    return;
  notify(warn, fmt::format("{}: its position or orientation differs from that of {}; the voxels "
                           "are matched by their indices, so resample it if that is wrong",
                           other.name, array.name));
}

Image read_layer(const std::string& path, const Array& under, const Shape& shape,
                 const Warn& warn) {
  const InputFile file = read_file(path);
  if (is_plain_picture(file.bytes)) {
    Image image = decode_image(file);
    require_shape_of(under, shape,
                     {.shape = {image.height, image.width},
                      .values = {},
                      .name = image.name,
                      .format = "picture"});
    return image;
  }
  Raster raster = decode_raster(file);
  Array& array = raster.array;
  if (array.shape.size() > shape.size() && array.shape.back() == 3 &&
      cells_in(array.shape) == 3 * cells_in(shape))
    array.has_channels = true;
  Shape sides = array.shape;
  if (array.has_channels) sides.pop_back();
  require_shape_of(under, shape, {sides, {}, array.name});
  compare_positions(under, array, warn);
  return flat_image(std::move(raster));
}

}  // namespace dsfm::io
