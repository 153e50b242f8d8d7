// Components that are paths of edges, arcs or implications. Their levels take linear time. The two
// commonest kinds have a fast method each, and any other takes dynamic programming on the
// derivative of the cost so far (Johnson, "A dynamic programming algorithm for the fused lasso and
// L0-segmentation").
#pragma once

#include "levels/level_problem.hpp"
#include "model/model.hpp"

namespace dsfm {

/// Laid end to end, with no capacity between one and the next.
struct Chains {
  [[nodiscard]] std::size_t size() const { return forward.size(); }
  [[nodiscard]] std::size_t element(std::size_t j) const { return order.empty() ? j : order[j]; }

  /// Empty if they hold all the model's elements, in their own order.
  BigVector<Element> order;
  /// Entry j is paid for each unit by which place j lies above the next. It may be infinite.
  BigVector<double> forward;
  /// The same for each unit below. It is empty if the two are equal.
  BigVector<double> backward;
  /// Whether some capacity may be infinite.
  bool has_implications = false;
};

/// The model's terms must all have exact flow forms, and none be a table.
[[nodiscard]] Chains find_chains(const Model& model);

/// `excesses` are the supplies less the modular weights. Writes the levels of the chains' elements,
/// and returns the most by which rounding has moved one.
[[nodiscard]] double solve_chains(const Chains& chains, const LevelWeights& weights,
                                  std::span<const double> excesses, std::span<double> levels);

}  // namespace dsfm
