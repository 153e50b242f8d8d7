#include "cli/pictures/source_picture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "dsfm/vision/denoise.hpp"
#include "io/pictures/array_files.hpp"

namespace dsfm::cli {
namespace {

std::vector<int> parse_channels(std::string_view text) {
  std::vector<int> channels;
  for (const std::string& part : split_at_commas(text)) {
    const auto number = io::parse_integer(part).value_or(0);
    if (number < 1 || number > io::limits::pins)
      throw std::invalid_argument("expected numbers from 1, such as 1,2,4, not " +
                                  io::in_quotes(text));
    channels.push_back(static_cast<int>(number));
  }
  return channels;
}

}  // namespace

void SourcePicture::declare(Flags flags) {
  flags.add({"--dimensions", "D",
             "The first D axes are space, and one more is channels (default: as the file says; in "
             ".npy, a third or fourth axis of 3 is colour)"},
            dimensions_, {1, 3});
  flags.add_parsed(
      {"--channels", "LIST", "The channels to use, counted from 1, such as 1,2,4 (default: all)"},
      channels_, parse_channels);
}

void SourcePicture::choose_channel_axis(io::ArrayForm& form, const Warn& warn) const {
  const io::Shape& shape = form.shape;
  if (dimensions_) {
    form.has_channels = std::ssize(shape) == *dimensions_ + 1;
    if (form.has_channels || std::ssize(shape) == *dimensions_) return;
    throw io::FileError(form.name, fmt::format("the array is {}, which is not {} axes of space",
                                               io::shape_text(shape), *dimensions_));
  }
  // .npy does not say what its axes are, and nor does tifffile unless it is asked to.
  const bool unstated =
      form.format == "npy" || (form.format == "tiff" && form.geometry.axes.empty());
  if (!channels_.empty() && shape.size() >= (unstated ? 3U : 4U)) {
    form.has_channels = true;
  } else if (form.format == "npy" && shape.size() >= 3) {
    form.has_channels = shape.back() == 3 || (shape.size() == 4 && shape.back() == 1);
    if (shape.size() > 3 || (shape[0] != 3 && shape[2] != 4 && shape[2] != 2)) return;
    warn(io::Warning{
        fmt::format("{}: the array of {} is read as {}; channels must be on the last axis",
                    form.name, io::shape_text(shape),
                    form.has_channels ? "a picture" : "a grey volume"),
        "dimensions"});
  }
}

void SourcePicture::read(const std::string& path, Alpha alpha, const Warn& warn) {
  io::Raster raster = io::decode_array(io::read_file(path));
  choose_channel_axis(raster.array, warn);
  try {
    raster.array = channels_.empty() && alpha == Alpha::left_out
                       ? io::without_alpha(std::move(raster.array), warn)
                       : io::with_channels(std::move(raster.array), channels_);
  } catch (const std::invalid_argument& error) {
    throw io::FileError("--channels", error.what());
  }
  file_ = io::widened(raster);
  space_ = {io::sides_of(raster.array), file_.geometry};
  const io::Shape& shape = space_.shape;
  const std::int64_t channels = io::channels_in(raster.array);
  file_.has_channels = channels > 1;
  if (shape.empty() || shape.size() > 3 || file_.values.empty() ||
      io::cells_in(shape) > io::limits::pixels) {
    throw io::FileError(
        file_.name,
        fmt::format("the array is {}, with {} channels; it must have from 1 to 3 axes of space, "
                    "and from 1 to {} pixels",
                    io::shape_text(shape), channels, io::limits::pixels),
        shape.size() == 4 && channels == 1 ? "dimensions 3" : "");
  }
  if (channels == 1) file_.shape = shape;
  picture_ = {{shape.begin(), shape.end()},
              static_cast<int>(channels),
              std::exchange(file_.values, {}),
              file_.geometry.spacing};
  if (!picture_.spacing.empty()) picture_.spacing.resize(shape.size(), 1);
}

void SourcePicture::require_finite() {
  file_.values.swap(picture_.samples);
  io::require_all(
      file_, [](double value) { return std::abs(value) <= 1e50; },
      "a finite number, of at most 1e50");
  file_.values.swap(picture_.samples);
}

void SourcePicture::make_grey() {
  picture_ = vision::in_grey(std::move(picture_));
  file_.shape = space_.shape;
  file_.has_channels = false;
}

io::Image SourcePicture::read_layer(const std::string& path, const Warn& warn) const {
  return io::read_layer(path, io::form_of(file_), space_.shape, warn);
}

}  // namespace dsfm::cli
