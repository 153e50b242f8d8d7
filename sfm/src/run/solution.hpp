#pragma once

#include <optional>
#include <span>

#include "dsfm/minimize.hpp"
#include "model/contraction.hpp"

namespace dsfm {

/// A set of some model, and the most by which that model's minimum can lie below it. Gaps add up
/// across contractions and components, so no stage needs to track a constant.
struct Solution {
  Membership set;
  double gap = 0;
  /// Set unless the search ended with its goal met.
  std::optional<Status> stop = std::nullopt;
};

/// Whether a limit, or the user, ended a search, so that no other may start.
[[nodiscard]] inline bool was_cut_short(const Solution& solution) {
  return solution.stop && solution.stop != Status::stalled;
}

/// The gap that the smallest marginals prove for the set with no free element; +∞ if they would
/// take evaluations of a black box. With no states, every element is free.
[[nodiscard]] double gap_without_search(const Model& model, std::span<const State> states = {});

}  // namespace dsfm
