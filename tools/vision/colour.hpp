// A picture's pixels as colours from 0 to 255. The picture must have been checked.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "dsfm/vision/picture.hpp"
#include "vision/lattice.hpp"

namespace dsfm::vision {

struct Colour : std::array<float, 3> {};

inline Colour operator+(const Colour& a, const Colour& b) {
  return {{a[0] + b[0], a[1] + b[1], a[2] + b[2]}};
}
inline Colour operator-(const Colour& a, const Colour& b) {
  return {{a[0] - b[0], a[1] - b[1], a[2] - b[2]}};
}
inline Colour operator*(const Colour& a, float factor) {
  return {{a[0] * factor, a[1] * factor, a[2] * factor}};
}
inline float dot(const Colour& a, const Colour& b) {
  return a[0] * b[0] + (a[1] * b[1] + a[2] * b[2]);
}
inline float squared_norm(const Colour& a) { return dot(a, a); }
inline float norm(const Colour& a) { return std::sqrt(dot(a, a)); }

/// ITU-R BT.601.
[[nodiscard]] inline double luma(double red, double green, double blue) {
  return (299 * red + 587 * green + 114 * blue) / 1000;
}

[[nodiscard]] inline int grey_level(const Colour& colour) {
  return static_cast<int>(std::lround(luma(colour[0], colour[1], colour[2])));
}

/// The samples that become 0 and 255. Those beyond are clamped.
struct Window {
  double low = 0;
  double high = 255;
};

/// Any other number of channels than three gives their mean, as a grey.
[[nodiscard]] inline Colour colour_at(const Picture& picture, std::size_t pixel, Window window) {
  const double factor = 255 / (window.high - window.low);
  const auto level = [&](std::size_t sample) {
    return static_cast<float>(
        std::clamp((picture.samples[sample] - window.low) * factor, 0.0, 255.0));
  };
  if (picture.channels == 3)
    return {{level(3 * pixel), level(3 * pixel + 1), level(3 * pixel + 2)}};
  float grey = 0;
  for (int channel = 0; channel < picture.channels; ++channel)
    grey += level(pixel * picture.channels + channel);
  grey /= static_cast<float>(picture.channels);
  return {{grey, grey, grey}};
}

struct ColourImage : Lattice {
  explicit ColourImage(const Picture& picture, Window window = {})
      : Lattice(picture), colours(pixels()) {
    for (std::size_t p = 0; p < colours.size(); ++p) colours[p] = colour_at(picture, p, window);
  }

  std::vector<Colour> colours;
};

}  // namespace dsfm::vision
