#pragma once

#include "support/run_context.hpp"

namespace dsfm::convex {

/// Whether the subgradient is zero.
[[nodiscard]] bool is_flat(const Query& query);

/// An oracle that loses its subgradient behind a wrapper, where the type Oracle cannot see it,
/// seems to say that every point is its minimum. Two such answers contradict each other, but a run
/// can end after one. So this asks each term whose only answer was flat once more, at a random
/// point, if the limits allow. Throws OracleError if the two disagree.
void check_flat_answers(const Problem& problem, RunContext& context);

}  // namespace dsfm::convex
