#pragma once

#include <vector>

namespace dsfm::vision {

/// A signal, a picture or a volume. Its pixels are numbered with the last axis changing fastest,
/// and are the elements, or variables, of the problems made from it. A function that takes a
/// picture throws std::invalid_argument unless it is as described here.
struct Picture {
  /// From one to three axes, such as the height and the width. There are from 1 to 2^28 pixels.
  std::vector<int> shape;
  /// 1 for grey, 3 for red, green and blue, or any other number of bands.
  int channels = 1;
  /// Finite numbers on any scale, with a pixel's channels together.
  std::vector<double> samples = {};
  /// The distance between neighbours along each axis; empty if it is the same for all. Only the
  /// ratios count.
  std::vector<double> spacing = {};
};

}  // namespace dsfm::vision
