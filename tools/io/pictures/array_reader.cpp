#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/arrays/metaimage.hpp"
#include "io/arrays/nifti.hpp"
#include "io/arrays/npy.hpp"
#include "io/arrays/nrrd.hpp"
#include "io/pictures/array_files.hpp"
#include "io/pictures/codecs.hpp"
#include "io/pictures/tiff.hpp"

namespace dsfm::io {
namespace {

TypedArray array_of(const Image& image) {
  const bool deep = image.stored_white > UINT8_MAX;
  TypedArray array{{{image.height, image.width},
                    deep ? NumberType::uint16 : NumberType::uint8,
                    image.channels > 1,
                    {.axes = "YX"},
                    image.name,
                    "picture"}};
  if (array.has_channels) array.shape.push_back(image.channels);
  array.bytes.assign(deep ? reinterpret_cast<const char*>(image.stored_samples.data())
                          : reinterpret_cast<const char*>(image.samples.data()),
                     image.samples.size() * size_of(array.type));
  return array;
}

void require_shape_of(const ArrayForm& under, const Shape& shape, const ArrayForm& layer) {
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
  // An Image has no room for a fourth channel, so even a doubtful alpha counts as one here.
  if (!raster.alpha.empty() && channels_in(raster.array) == 4)
    raster.array = with_channels(std::move(raster.array), {1, 2, 3});
  const Array array =
      widened(as_labels(scaled({std::move(raster.array), raster.slope, raster.intercept})));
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

Raster decode_array(InputFile file) {
  const std::string_view bytes = file.bytes;
  if (is_plain_picture(bytes)) return {array_of(decode_image(file))};
  if (is_tiff(bytes)) return read_tiff(std::move(file));
  if (is_nifti(bytes)) return read_nifti(file);
  if (is_nrrd(bytes)) return {read_nrrd(std::move(file), read_beside)};
  if (bytes.starts_with("\x93") || bytes.starts_with("PK") || file.extension() == ".npy")
    return {read_npy(std::move(file))};
  if (is_metaimage(bytes)) return {read_metaimage(std::move(file), read_beside)};
  constexpr std::size_t dicom_preamble = 128;
  if (bytes.substr(std::min(dicom_preamble, bytes.size())).starts_with("DICM"))
    throw FileError(file.name, "this is DICOM; convert the series to NIfTI, as dcm2niix does");
  throw FileError(file.name,
                  "not a PNG, JPEG or PNM picture, a TIFF, a NIfTI, NRRD or MetaImage volume, or a "
                  "NumPy .npy file");
}

Array read_array(const std::string& path) {
  const Raster raster = decode_array(read_file(path));
  return widened(raster);
}

TypedArray read_typed_array(const std::string& path) {
  Raster raster = decode_array(read_file(path));
  return scaled(std::move(raster));
}

Image read_layer(const std::string& path, const ArrayForm& under, const Shape& shape,
                 const Warn& warn) {
  InputFile file = read_file(path);
  if (is_plain_picture(file.bytes)) {
    Image image = decode_image(file);
    require_shape_of(
        under, shape,
        {.shape = {image.height, image.width}, .name = image.name, .format = "picture"});
    return image;
  }
  Raster raster = decode_array(std::move(file));
  TypedArray& array = raster.array = laid_over(std::move(raster.array), under, warn);
  if (array.shape.size() > shape.size() && array.shape.back() == 3 &&
      cells_in(array.shape) == 3 * cells_in(shape))
    array.has_channels = true;
  require_shape_of(under, shape, {.shape = sides_of(array), .name = array.name});
  return flat_image(std::move(raster));
}

}  // namespace dsfm::io
