#pragma once

#include <vector>

#include "model/contraction.hpp"
#include "model/problem_data.hpp"
#include "run.hpp"

namespace dsfm {

/// A problem made ready for the engines.
class Instance {
 public:
  /// Records the problem's granularity and slack in the run, which must outlive this object.
  /// Throws NotSubmodular and Infeasible.
  Instance(const ProblemData& problem, Run& run);

  /// Every term is submodular, and finite unless it is an implication.
  [[nodiscard]] const Model& model() const { return model_; }
  /// What the hard constraints decide. It is closed under the implications.
  [[nodiscard]] const std::vector<State>& states() const { return states_; }
  /// Under the problem's own terms.
  [[nodiscard]] double value(const Membership& set) const;

 private:
  Model model_;
  std::vector<State> states_;
  double constant_;
  /// The problem's own families, with the black boxes behind the same memory as in `model_`.
  std::vector<std::shared_ptr<Family>> originals_;
};

}  // namespace dsfm
