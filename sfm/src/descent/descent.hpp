// Descent on the dual (Jegelka, Bach and Sra 2013; Ene, Nguyen and Végh 2017).
//
// Each term has a point of its base polytope, and x is the modular weights plus their sum. Then
// Σ min(x_v, 0) is a lower bound, and S = {x < 0} a candidate. The gap between them is the sum of
// the terms' slacks F_e(S) − s_e(S), to which a term whose pins all have one sign adds nothing.
// Passes over the terms near zero lower ‖x‖², and with it the gap. Every minimizer agrees with S
// wherever |x_v| exceeds the gap, so descent ends once an exact engine would settle the rest
// sooner.
#pragma once

#include "run/run.hpp"

namespace dsfm {

struct Descended {
  Solution solution;
  /// Free where an exact engine has yet to decide. Empty if the solution is final.
  std::vector<State> states = {};
  /// The most by which the best set with those states can lie above the minimum.
  double gap_of_states = 0;
  /// Whether the free elements are better left to a new descent. Many are then fixed.
  bool starts_again = false;
};

/// Every element is free. `offset` is the whole problem's value when the model's set is empty. If
/// it decides any element, and the run keeps notes, they hold a proof within the tolerance.
[[nodiscard]] Descended descend(const Model& model, double offset, Run& run);

}  // namespace dsfm
