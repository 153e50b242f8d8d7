// Decides the elements whose own marginals leave no doubt: one that gains even at its largest
// marginal is in, and one that loses even at its smallest is out. Each decision tightens its
// neighbours' marginals, so on an image a few sweeps over the edges carry it a long way.
#pragma once

#include <optional>
#include <vector>

#include "model/contraction.hpp"
#include "run/precision.hpp"
#include "support/deadline.hpp"

namespace dsfm {

/// What a step of presolve found.
struct Decisions {
  std::vector<State> states;
  /// Of the elements that are not free.
  int count = 0;
  /// The most that rounding can have made them cost.
  double gap = 0;
  std::optional<Status> stop = std::nullopt;
};

/// `marginals` are the whole model's, and are used up. After the deadline it decides less.
[[nodiscard]] Decisions decide_locally(const Model& model, std::span<const State> states,
                                       Marginals marginals, const Precision& precision,
                                       const convex::Deadline& deadline);

}  // namespace dsfm
