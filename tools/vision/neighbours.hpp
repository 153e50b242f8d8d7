#pragma once

#include <algorithm>

#include "dsfm/grid.hpp"

namespace dsfm::vision {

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

/// The same for the pairs down, and then for those across.
template <class Visit>
void for_four_neighbours(GridShape shape, const Visit& visit) {
  for_neighbours(shape, {1, 0}, visit);
  for_neighbours(shape, {0, 1}, visit);
}

}  // namespace dsfm::vision
