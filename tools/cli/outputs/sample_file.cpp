#include "cli/outputs/sample_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace dsfm::cli {

SampleFile::SampleFile(std::string path, io::Array source, bool whole)
    : path_(std::move(path)),
      format_(path_ == "-" && source.format == "picture" ? io::ArrayFormat::png
                                                         : io::array_format_of(path_)),
      form_(std::move(source)),
      source_is_real_(form_.type >= io::NumberType::float32) {
  using enum io::NumberType;
  if (io::is_picture_format(format_)) {
    if (form_.type != uint8) form_.type = uint16;
  } else if (!whole) {
    const bool short_source = form_.type <= int16 || form_.type == float32;
    form_.type = short_source && format_ != io::ArrayFormat::npy ? float32 : float64;
  }
  io::check_format_holds(format_, io::form_of(form_), path_);
}

std::string SampleFile::content(std::vector<double> samples, const Warn& warn) const {
  const auto [least, most] = std::ranges::minmax(samples);
  if (io::is_picture_format(format_) &&
      (source_is_real_ || least <= -0.5 || most >= UINT16_MAX + 0.5)) {
    warn(
        fmt::format("{}: the values from {:.6g} to {:.6g} are stretched from black to white; .npy, "
                    ".nii and .tif keep them as they are",
                    path_, least, most));
    for (double& sample : samples)
      sample = most > least ? (sample - least) / (most - least) * UINT16_MAX : 0;
  }
  io::Array array = form_;
  array.values = std::move(samples);
  const io::TypedArray typed = io::packed(array);
  return io::format_array(typed, typed.bytes, format_, path_);
}

}  // namespace dsfm::cli
