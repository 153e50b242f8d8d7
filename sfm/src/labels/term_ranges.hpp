#pragma once

#include "labels/label_data.hpp"

namespace dsfm {

/// What follows from the least and the largest value of each term, taken separately.
struct TermRanges {
  /// The sum of their least values: a lower bound on the energy.
  double least = 0;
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
