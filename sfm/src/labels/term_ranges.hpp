#pragma once

#include "labels/label_data.hpp"

namespace dsfm {

/// A lower bound, but for its rounding. Only LabelRun turns one into a bound that is true.
struct RoughBound {
  double value = 0;
  /// The value is off by at most ε times this: the sum of the sizes of all that was rounded.
  double rounded = 0;
};

/// What follows from the least and the largest value of each term, taken separately.
struct TermRanges {
  /// The sum of their least values: a lower bound on the energy.
  RoughBound least;
  /// The sum of their largest finite magnitudes, and the largest of those.
  double magnitude = 0;
  double heaviest = 0;
  /// The size of the parts that cancel within unary costs.
  double cancelled = 0;
  /// More than the energy of any labelling that is allowed, and than any one term: enough to stand
  /// for +∞.
  double forbidden = 0;
  /// A power of two that divides every energy; 0 if none is known to.
  double granularity = 0;
  /// Each variable's cheapest label.
  std::vector<int> cheapest;
};

/// Throws Infeasible if some term forbids everything.
[[nodiscard]] TermRanges term_ranges(const LabelData& data);

}  // namespace dsfm
