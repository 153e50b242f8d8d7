// What the methods of one solve share: the best labelling, the best bound, and the limits.
//
// It also keeps the one account of rounding. A method says how much it has rounded, and `raise`
// charges that to its bound. Where large numbers would make the charge too high, the methods are
// given the problem restated without them. Labellings are always valued by the given problem.
#pragma once

#include <optional>
#include <vector>

#include "labels/binary_energy.hpp"
#include "labels/clipping.hpp"
#include "labels/term_ranges.hpp"
#include "support/deadline.hpp"

namespace dsfm {

class LabelRun {
 public:
  /// Both must outlive this object.
  LabelRun(const LabelData& problem, const LabelOptions& chosen);

  /// The problem that the methods work on.
  [[nodiscard]] const LabelData& data() const { return restated_ ? restated_->data : given; }
  [[nodiscard]] bool is_restated() const { return restated_.has_value(); }
  /// Whether some term dwarfs what the best labelling can still gain. The methods then stop.
  [[nodiscard]] bool wants_clipping() const;
  /// Whether the rounding of the terms' numbers is large enough to keep a proof from being found.
  [[nodiscard]] bool is_blurred() const;
  /// Whether the energy is a small difference of large sums, which floats cannot find.
  [[nodiscard]] bool large_costs_cancel() const;
  /// Nothing may still refer to `data()`.
  void clip();
  void restate(Restated problem);

  /// In `data()`.
  [[nodiscard]] double energy_of(const std::vector<int>& labelling) const;
  /// Keeps the labelling if it is better, and returns whether it was. An estimate of its energy
  /// saves working that out, if its numbers are such that nothing was in fact rounded.
  bool offer(const std::vector<int>& labelling, std::optional<RoughBound> estimate = std::nullopt);
  /// Takes a minimizer that was found with no rounding.
  void settle(std::vector<int> minimizer);

  /// The most that a bound on energies in `data()` can be off by.
  [[nodiscard]] double charge(RoughBound bound) const;
  /// A true bound on those energies.
  [[nodiscard]] double charged(RoughBound bound) const;
  /// A true bound on the given problem's.
  [[nodiscard]] double proved(RoughBound bound) const;
  /// The same, of a bound that was worked out with no clipping.
  [[nodiscard]] double certified(RoughBound bound) const;
  /// Keeps the bound if it is better.
  void raise(RoughBound bound);
  /// Calls the progress callback.
  void report();
  /// Solves a binary problem within what is left of the limits.
  [[nodiscard]] Result solve(const Problem& problem, Minimizer side);
  /// The same for a grid, plus a constant. Returns nothing if the options ask for another engine,
  /// or rounding has left a gap.
  [[nodiscard]] std::optional<Result> cut_grid(BinaryEnergy& energy, double constant,
                                               GridFlow* flow);

  /// The gap that counts as a proof.
  [[nodiscard]] double allowed_gap() const { return allowed_gap(result.value); }
  [[nodiscard]] double allowed_gap(double value) const;
  [[nodiscard]] bool has_allowed_labelling() const {
    return result.value < given_ranges_.forbidden / 2;
  }
  [[nodiscard]] bool is_proved() const {
    return result.value - result.lower_bound <= allowed_gap();
  }
  [[nodiscard]] bool is_cut_short();
  [[nodiscard]] bool is_stopped() { return is_cut_short() || wants_clipping(); }
  [[nodiscard]] bool is_over() { return is_proved() || is_stopped(); }
  /// Throws Infeasible if the bound proves it.
  [[nodiscard]] LabelResult finish() &&;

  const LabelData& given;
  const LabelOptions& options;
  convex::Deadline deadline;
  /// Of `data()`.
  TermRanges ranges;
  /// Until the end, its value has a finite number in place of +∞.
  LabelResult result;

 private:
  [[nodiscard]] Options options_left(Minimizer side) const;
  void count_move(const Result& answer);

  TermRanges given_ranges_;
  std::optional<Restated> restated_;
  /// Near a value of zero, the tolerance is relative to this.
  double least_scale_ = 1;
  std::optional<Status> stop_;
};

}  // namespace dsfm
