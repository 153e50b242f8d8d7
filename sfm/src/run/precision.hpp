// What a run knows of its numbers: which values tie, and how small a gap must be.
#pragma once

#include <algorithm>
#include <cmath>

#include "dsfm/minimize.hpp"
#include "model/contraction.hpp"
#include "support/tolerances.hpp"

namespace dsfm {

class Precision {
 public:
  explicit Precision(const Options& options)
      : relative_(options.tolerance),
        absolute_(options.absolute_tolerance),
        preferred_(options.minimizer) {}

  [[nodiscard]] Minimizer preferred() const { return preferred_; }
  /// +1 if ties go to the smaller set, and −1 if to the larger: the sign of an element's bias.
  [[nodiscard]] double tie_sign() const { return preferred_ == Minimizer::smallest ? 1 : -1; }

  /// Unless the user has loosened the tolerance, searches go on past it: to settle ties, to solve
  /// integer data exactly, and to solve each component on its own scale.
  [[nodiscard]] bool is_exacting() const {
    return relative_ <= default_tolerance_ && absolute_ == 0;
  }

  [[nodiscard]] double allowed_gap(double value) const {
    const double size = std::max(std::abs(value), std::min(1.0, largest_marginal_));
    return std::min(most_gap, std::max(absolute_, relative_ * size));
  }

  /// Whether the gap is beyond the tolerance, whatever marginals are still to be seen.
  [[nodiscard]] bool is_surely_open(double gap, double value) const {
    return rounded(gap) > std::max(absolute_, relative_ * std::max(std::abs(value) + gap, 1.0));
  }

  /// Whether the gap is within the tolerance, and closed if the data are integers that doubles
  /// hold.
  [[nodiscard]] bool is_closed(double gap, double value) const {
    const bool is_whole = granularity >= 1 && std::abs(value) < 0x1p53 * granularity;
    return rounded(gap) <= (is_whole && is_exacting() ? 0 : allowed_gap(value));
  }

  /// What one search may leave: the rest is for the other parts, and for the rounding of the value.
  [[nodiscard]] double allowed_search_gap(double value) const {
    return std::max(0.9 * allowed_gap(value) - outside_gap, 0.01 * allowed_gap(value));
  }

  /// What the choice among tied sets may cost, when the minimum lies within `gap` below `value`.
  [[nodiscard]] double tie_budget(double value, double gap) const {
    return 0.1 * allowed_gap(std::max(0.0, std::abs(value) - gap));
  }

  /// A gap too small to hide a better set is no gap.
  [[nodiscard]] double rounded(double gap) const {
    return gap < (1 - tolerance::long_sum) * least_difference ? 0 : gap;
  }

  /// Near a value of zero, the tolerance is relative to the largest marginal of a term.
  void see_marginal(double magnitude) {
    largest_marginal_ = std::max(largest_marginal_, magnitude);
  }

  /// Sets `exact_sums`.
  void judge_sums(const Model& model, std::span<const State> states) {
    exact_sums = granularity > 0;
    for (Element v = 0; v < model.elements() && exact_sums; ++v) {
      exact_sums = states[v] != State::free || sums_exactly(model.magnitudes[v], granularity);
    }
  }

  /// A power of two that divides every difference of two values; 0 if none is known to.
  double granularity = 0;
  /// Two values that differ at all differ by this much. Unlike the granularity, it need not be a
  /// power of two, nor be exact in doubles.
  double least_difference = 0;
  /// Whether no sum of weights at an element is rounded.
  bool exact_sums = false;
  /// What the repair of tables may cost, and the gaps of the parts that are finished.
  double outside_gap = 0;
  /// For a minimization whose value is not what the user asked for, and so cannot set the scale.
  double most_gap = infinity;

 private:
  double relative_;
  double absolute_;
  Minimizer preferred_;
  double default_tolerance_ = Options().tolerance;
  double largest_marginal_ = 0;
};

}  // namespace dsfm
