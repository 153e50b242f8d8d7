// Ordered labels as one binary problem (Ishikawa; Schlesinger and Flach). Element (v, l) says that
// v's label is above l. A pair cost is then a sum of cuts between the two variables' layers,
// weighted by its second differences, and is submodular if none of those is positive: as for any
// convex function of the labels' difference.
#pragma once

#include <optional>
#include <vector>

#include "labels/label_data.hpp"

namespace dsfm {

struct Layers {
  /// Its value is the energy, less a constant.
  Problem problem;
  /// The variable of each element.
  std::vector<int> variables;
  /// The difference between two sets' values is off by at most ε times this.
  double rounded = 0;
};

/// Returns nothing if some term has no such form, or the network would be too large. `forbidden`
/// stands for +∞.
[[nodiscard]] std::optional<Layers> layer(const LabelData& data, double forbidden);

/// Returns nothing unless every unary cost is convex in its label, and every other term a convex
/// function of a difference. The energy is then L♮-convex, and is least where no set of variables
/// gains by stepping up, or down, together (Murota; Kolmogorov and Shioura). Rounding may let a
/// unary cost's slope fall a little, and the result is the sum of those falls.
[[nodiscard]] std::optional<double> breach_of_convexity(const LabelData& data);

}  // namespace dsfm
