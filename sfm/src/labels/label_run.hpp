// What the methods of one solve share: the best labelling, the best bound, and the limits.
#pragma once

#include <optional>
#include <vector>

#include "labels/term_ranges.hpp"
#include "support/deadline.hpp"

namespace dsfm {

class LabelRun {
 public:
  /// Both must outlive this object.
  LabelRun(const LabelData& given, const LabelOptions& chosen);

  /// Keeps the labelling if it is better, and returns whether it was. `estimate` is its energy up
  /// to rounding, and saves working that out if the data is such that nothing rounds.
  bool offer(const std::vector<int>& labelling, std::optional<double> estimate = std::nullopt);
  /// To the least energy that a labelling at or above it could have.
  [[nodiscard]] double rounded_up(double bound) const;
  /// Keeps the bound if it is better.
  void raise(double bound);
  /// Calls the progress callback.
  void report();
  /// Solves a binary problem within what is left of the limits.
  [[nodiscard]] Result solve(const Problem& problem, Minimizer side);

  /// The gap that counts as a proof.
  [[nodiscard]] double allowed_gap() const;
  [[nodiscard]] bool is_proved() const {
    return result.value - result.lower_bound <= allowed_gap();
  }
  [[nodiscard]] bool is_stopped();
  [[nodiscard]] bool is_over() { return is_proved() || is_stopped(); }
  /// Throws Infeasible if the bound proves it.
  [[nodiscard]] LabelResult finish() &&;

  const LabelData& data;
  const LabelOptions& options;
  convex::Deadline deadline;
  TermRanges ranges;
  /// Until the end, its value has `ranges.forbidden` in place of +∞.
  LabelResult result;

 private:
  std::optional<Status> stop_;
};

}  // namespace dsfm
