#pragma once

#include <algorithm>
#include <array>
#include <cstdlib>
#include <vector>

#include "dsfm/grid.hpp"
#include "dsfm/vision/picture.hpp"

namespace dsfm::vision {

/// A number for each of a lattice's axes.
using Triple = std::array<int, 3>;

inline constexpr std::array<Triple, 3> axis_steps = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

/// The pixels of a checked picture, always on three axes. Those of length 1 come first.
struct Lattice {
  explicit Lattice(const Picture& picture);

  [[nodiscard]] int pixels() const { return sides[0] * sides[1] * sides[2]; }
  /// How many axes are longer than 1.
  [[nodiscard]] int dimensions() const {
    return 3 - static_cast<int>(std::ranges::count(sides, 1));
  }
  [[nodiscard]] int pixel_at(Triple place) const {
    return (place[0] * sides[1] + place[1]) * sides[2] + place[2];
  }
  [[nodiscard]] Triple place_of(int pixel) const {
    return {pixel / sides[2] / sides[1], pixel / sides[2] % sides[1], pixel % sides[2]};
  }
  [[nodiscard]] double length(Triple offset) const;
  /// One of each two opposite offsets that step along at most `reach` axes, of those that join some
  /// pixels.
  [[nodiscard]] std::vector<Triple> offsets(int reach) const;

  /// Calls visit(pixel, neighbour) for each pair at this offset, in the order of `add_cut`'s
  /// weights.
  template <class Visit>
  void for_pairs(Triple offset, const Visit& visit) const {
    const int step = pixel_at(offset);
    const int columns = sides[2] - std::abs(offset[2]);
    for (int z = std::max(0, -offset[0]); z < sides[0] - std::max(0, offset[0]); ++z) {
      for (int y = std::max(0, -offset[1]); y < sides[1] - std::max(0, offset[1]); ++y) {
        const int first = pixel_at({z, y, std::max(0, -offset[2])});
        for (int pixel = first; pixel < first + columns; ++pixel) visit(pixel, pixel + step);
      }
    }
  }

  /// The same for the pairs along each axis in turn.
  template <class Visit>
  void for_adjacent(const Visit& visit) const {
    for (const Triple offset : axis_steps) for_pairs(offset, visit);
  }

  /// Adds the stencil of this offset to a problem with an element for each pixel.
  void add_cut(Problem& problem, Triple offset, List<double> weights, double scale) const;

  Triple sides = {1, 1, 1};
  /// The least is 1.
  std::array<double, 3> spacing = {1, 1, 1};
};

}  // namespace dsfm::vision
