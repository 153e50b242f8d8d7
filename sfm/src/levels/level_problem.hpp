// The problem that paths and proximal points share. For a model F with the Lovász extension f,
// positive weights w and supplies s, the *levels* x minimize
//
//     ½ Σ w_v (x_v − s_v / w_v)² + f(x).
//
// The elements above any level t are then the smallest minimizer of F(S) − s(S) + t·w(S). In a
// network the supplies are excesses, and a node's level is the excess that a flow leaves it, over
// its weight. The levels are the right ones when no open arc leads from a level to a lower one.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "support/sum.hpp"

namespace dsfm {

/// With no numbers, each is 1.
class LevelWeights {
 public:
  explicit LevelWeights(std::span<const double> weights) : weights_(weights) {
    if (weights.empty()) return;
    const auto [least, most] = std::ranges::minmax(weights);
    least_ = least;
    most_ = most;
  }

  [[nodiscard]] double operator[](std::size_t v) const {
    return weights_.empty() ? 1 : weights_[v];
  }
  [[nodiscard]] double least() const { return least_; }
  [[nodiscard]] double most() const { return most_; }

 private:
  std::span<const double> weights_;
  double least_ = 1;
  double most_ = 1;
};

[[nodiscard]] inline double mean_level(std::span<const double> excesses,
                                       const LevelWeights& weights) {
  convex::Sum total;
  convex::Sum weight;
  for (std::size_t v = 0; v < excesses.size(); ++v) {
    total += excesses[v];
    weight += weights[v];
  }
  return total.value() / weight.value();
}

/// What a search knows of the levels that it has written.
struct LevelBounds {
  /// The most by which rounding has moved a level.
  double error = 0;
  /// The most by which the objective lies above its minimum, apart from that rounding. It is 0 if
  /// the search has run to its end.
  double gap = 0;
};

}  // namespace dsfm
