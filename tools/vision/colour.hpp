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

/// Calls visit(pixel, neighbour) for each pair at this offset, in the order of `add_grid_cut`'s
/// weights.
template <class Visit>
void for_neighbours(GridShape shape, GridOffset offset, const Visit& visit) {
  for (int row = 0; row + offset.down < shape.height; ++row) {
    for (int column = std::max(0, -offset.right); column < shape.width - std::max(0, offset.right);
         ++column) {
      const int pixel = row * shape.width + column;
      visit(pixel, pixel + offset.down * shape.width + offset.right);
    }
  }
}

}  // namespace dsfm::vision
