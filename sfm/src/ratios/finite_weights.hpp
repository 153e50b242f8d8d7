#pragma once

#include <algorithm>
#include <cmath>

#include "dsfm/hypergraph.hpp"

namespace dsfm {

/// Throws TermError, with the edge's number, for an infinite weight.
inline void check_finite_weights(const Hypergraph& hypergraph) {
  const auto hard = std::ranges::find(hypergraph.weights, HUGE_VAL);
  if (hard == hypergraph.weights.end()) return;
  throw TermError(static_cast<TermId>(hard - hypergraph.weights.begin()),
                  "the weight is infinite, and a ratio needs finite ones");
}

}  // namespace dsfm
