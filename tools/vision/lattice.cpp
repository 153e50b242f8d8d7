#include "vision/lattice.hpp"

#include <cmath>
#include <span>

namespace dsfm::vision {

Lattice::Lattice(const Picture& picture) {
  std::size_t first = 3;
  for (std::size_t axis = picture.shape.size(); axis-- > 0;) {
    if (picture.shape[axis] == 1) continue;
    sides[--first] = picture.shape[axis];
    if (!picture.spacing.empty()) spacing[first] = picture.spacing[axis];
  }
  if (first == 3) return;
  const std::span<double> used = std::span(spacing).subspan(first);
  const double finest = std::ranges::min(used);
  for (double& step : used) step /= finest;
}

double Lattice::length(Triple offset) const {
  double squares = 0;
  for (int axis = 0; axis < 3; ++axis) squares += std::pow(offset[axis] * spacing[axis], 2);
  return std::sqrt(squares);
}

std::vector<Triple> Lattice::offsets(int reach) const {
  std::vector<Triple> found;
  for (int axes = 1; axes <= reach; ++axes) {
    // The codes count in base 3, and those above the middle one have a positive first step.
    for (int code = 26; code > 13; --code) {
      const Triple offset = {code / 9 - 1, code / 3 % 3 - 1, code % 3 - 1};
      const auto fits = [&](int axis) { return std::abs(offset[axis]) < sides[axis]; };
      if (3 - std::ranges::count(offset, 0) == axes && fits(0) && fits(1) && fits(2))
        found.push_back(offset);
    }
  }
  return found;
}

void Lattice::add_cut(Problem& problem, Triple offset, List<double> weights, double scale) const {
  const std::size_t axes = sides[0] > 1 ? 3 : 2;
  add_stencil_cut(problem, std::span<const int>(sides).last(axes),
                  std::span<const int>(offset).last(axes), weights, scale);
}

}  // namespace dsfm::vision
