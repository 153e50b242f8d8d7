// The checker's own definitions of the terms.
#pragma once

#include <span>
#include <vector>

#include "dsfm/inspect.hpp"

namespace dsfm {

/// The term's value on each prefix of an ordering of all its positions, from the empty one on. With
/// `only`, a black box is asked for that one prefix alone.
[[nodiscard]] std::vector<double> prefix_values(const TermView& term, std::span<const int> order,
                                                std::ptrdiff_t only = -1);

/// The term's positions, sorted by falling entry divided by weight. In a function of a count, every
/// weight is 1.
[[nodiscard]] std::vector<int> by_falling_density(const TermView& term,
                                                  std::span<const double> vector);

/// The most by which a black box's declared error can lift a sum of its marginals above its value
/// on a set: the error counts twice for each stretch of consecutive members of the set in the
/// ordering, and once each for the set's own value and the empty set's.
[[nodiscard]] inline double error_charge(const TermView& term) {
  return term.options != nullptr
             ? term.options->error * static_cast<double>(term.elements.size() + 3)
             : 0;
}

/// The least of F(A) − vector(A) over all sets A, for a term that is neither a logdet nor a black
/// box.
[[nodiscard]] double least_slack(const TermView& term, std::span<const double> vector);

}  // namespace dsfm
