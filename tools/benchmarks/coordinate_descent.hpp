// The baseline for large sums: random coordinate descent as Ene and Nguyen state it ("Random
// coordinate descent methods for minimizing decomposable submodular functions"). It shares no code
// with dsfm's descent.
//
// Each step picks a term at random, and projects on its base polytope: an edge in closed form, a
// hyperedge by sorting and pooling, and any other term by Wolfe's method from a cold start. The
// negative entries of the sum give a set and a bound.
#pragma once

#include <optional>

#include "dsfm/problem.hpp"

namespace dsfm::bench {

/// The seconds until the gap meets dsfm's default tolerance, or nothing if that takes longer than
/// the limit. The terms are edges, hyperedges, √ of weights, tables and black boxes.
[[nodiscard]] std::optional<double> coordinate_descent_seconds(const Problem& problem,
                                                               double limit);

}  // namespace dsfm::bench
