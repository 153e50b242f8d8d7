#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "formats/errors.hpp"
#include "formats/input_file.hpp"

namespace dsfm::tools {

/// Grey or RGB, 8 bits a sample, row by row and upright.
struct Image {
  int height = 0;
  int width = 0;
  int channels = 1;
  std::vector<std::uint8_t> samples = {};
  /// Each has a byte a pixel, or is empty if the file has none.
  std::vector<std::uint8_t> alpha = {};
  std::vector<std::uint8_t> palette_indices = {};
  /// Whether the file had more than 8 bits a sample.
  bool was_deeper = false;
  /// The file that it came from.
  std::string name = {};

  [[nodiscard]] std::size_t pixels() const { return static_cast<std::size_t>(height) * width; }
  /// A grey image has the same sample in each of three channels.
  [[nodiscard]] int sample(std::size_t pixel, int channel) const {
    return samples[channels == 1 ? pixel : 3 * pixel + channel];
  }
  [[nodiscard]] int grey(std::size_t pixel) const {
    return (299 * sample(pixel, 0) + 587 * sample(pixel, 1) + 114 * sample(pixel, 2) + 500) / 1000;
  }
  /// More than compression gives to a grey picture.
  [[nodiscard]] bool has_colour() const;

  /// Throws FileError, naming both files, unless the other has this one's size.
  void require_same_size(const Image& other) const;
};

/// PNG, JPEG or PNM, told from the content. Throws FileError.
[[nodiscard]] Image decode_image(const InputFile& file);

/// Warns if little is left of a deep picture in 8 bits.
[[nodiscard]] Image read_image(const std::string& path, const Warn& warn);

[[nodiscard]] std::string format_png(const Image& image);

}  // namespace dsfm::tools
