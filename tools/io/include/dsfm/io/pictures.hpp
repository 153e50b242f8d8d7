// Photographs, masks and scribbles.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/io/basics.hpp"

namespace dsfm::io {

/// Grey or RGB, 8 bits a sample, row by row and upright.
struct Image {
  int height = 0;
  int width = 0;
  int channels = 1;
  std::vector<std::uint8_t> samples = {};
  /// Each has a byte a pixel, or is empty if the file has none.
  std::vector<std::uint8_t> alpha = {};
  std::vector<std::uint8_t> palette_indices = {};
  /// The value that means white in the file.
  int stored_white = UINT8_MAX;
  /// The samples before they were rescaled, for pictures that hold labels. Empty if `stored_white`
  /// is 255.
  std::vector<std::uint16_t> stored_samples = {};
  /// The file that it came from.
  std::string name = {};

  [[nodiscard]] std::size_t pixels() const { return static_cast<std::size_t>(height) * width; }
  /// A grey image has the same sample in each of three channels.
  [[nodiscard]] int sample(std::size_t pixel, int channel) const {
    return samples[channels == 1 ? pixel : 3 * pixel + channel];
  }
  /// The same from 0 to `stored_white`.
  [[nodiscard]] int stored(std::size_t pixel, int channel) const {
    return stored_samples.empty() ? sample(pixel, channel)
                                  : stored_samples[channels == 1 ? pixel : 3 * pixel + channel];
  }
  [[nodiscard]] int grey(std::size_t pixel) const {
    return (299 * sample(pixel, 0) + 587 * sample(pixel, 1) + 114 * sample(pixel, 2) + 500) / 1000;
  }
};

/// Reads PNG, JPEG, PNM or a TIFF of one page, told from the content. It warns if a picture of more
/// than 8 bits is nearly black in 8; `read_array` keeps every bit.
[[nodiscard]] DSFM_API Image read_image(const std::string& path, const ReadOptions& options = {});

/// Writes the image's `samples` as PNG. The path must end in .png, or be "-".
DSFM_API void write_image(const std::string& path, const Image& image);

}  // namespace dsfm::io
