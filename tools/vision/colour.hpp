#pragma once

#include <Eigen/Core>
#include <vector>

#include "dsfm/grid.hpp"
#include "formats/image.hpp"

namespace dsfm::vision {

using Colour = Eigen::Vector3f;

struct ColourImage {
  explicit ColourImage(const tools::Image& image)
      : shape{image.height, image.width}, colours(image.pixels()) {
    for (std::size_t p = 0; p < colours.size(); ++p) {
      colours[p] =
          Eigen::Vector3i(image.sample(p, 0), image.sample(p, 1), image.sample(p, 2)).cast<float>();
    }
  }

  [[nodiscard]] int pixels() const { return shape.height * shape.width; }

  GridShape shape;
  std::vector<Colour> colours;
};

}  // namespace dsfm::vision
