#include "cli/pictures/source_picture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "dsfm/vision/denoise.hpp"
#include "io/pictures/array_files.hpp"

namespace dsfm::cli {

void SourcePicture::declare(Flags flags) {
  flags.add({"--dimensions", "D",
             "The first D axes are space, and one more is colour (default: as the file says; in "
             ".npy, a third or fourth axis of 3 is colour)"},
            dimensions_, {1, 3});
}

void SourcePicture::settle_channels(const Warn& warn) {
  const io::Shape& shape = file_.shape;
  if (dimensions_) {
    file_.has_channels = std::ssize(shape) == *dimensions_ + 1;
    if (file_.has_channels || std::ssize(shape) == *dimensions_) return;
    throw io::FileError(file_.name, fmt::format("the array is {}, which is not {} axes of space",
                                                io::shape_text(shape), *dimensions_));
  }
  if (file_.format != "npy" || shape.size() < 3) return;
  file_.has_channels = shape.back() == 3 || (shape.size() == 4 && shape.back() == 1);
  if (shape.size() == 3 && (shape[0] == 3 || shape[2] == 4)) {
    warn(io::Warning{fmt::format("{}: the array of {} is read as {}; colours must be three, on the "
                                 "last axis",
                                 file_.name, io::shape_text(shape),
                                 file_.has_channels ? "a picture" : "a grey volume"),
                     "dimensions"});
  }
}

void SourcePicture::read(const std::string& path, const Warn& warn) {
  file_ = io::read_array(path);
  settle_channels(warn);
  frame_ = {file_.shape, file_.geometry};
  io::Shape& shape = frame_.shape;
  const std::int64_t channels = file_.has_channels ? shape.back() : 1;
  if (file_.has_channels) shape.pop_back();
  file_.has_channels = channels > 1;
  if (shape.empty() || shape.size() > 3 || (channels != 1 && channels != 3) ||
      file_.values.empty() || io::cells_in(shape) > io::limits::pixels) {
    throw io::FileError(
        file_.name,
        fmt::format("the array is {}, with {} channels; it must have from 1 to 3 axes of space, "
                    "from 1 to {} pixels, and 1 or 3 channels",
                    io::shape_text(shape), channels, io::limits::pixels));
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
  file_.shape = frame_.shape;
  file_.has_channels = false;
}

io::Image SourcePicture::read_layer(const std::string& path, const Warn& warn) const {
  return io::read_layer(path, file_, frame_.shape, warn);
}

}  // namespace dsfm::cli
