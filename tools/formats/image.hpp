#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace dsfm::tools {

/// Grey or RGB, 8 bits a sample, row by row.
struct Image {
  int height = 0;
  int width = 0;
  int channels = 1;
  std::vector<std::uint8_t> samples;

  [[nodiscard]] std::size_t pixels() const { return static_cast<std::size_t>(height) * width; }
};

[[nodiscard]] std::string format_png(const Image& image);

}  // namespace dsfm::tools
