#pragma once

#include "support/run_context.hpp"

namespace dsfm::convex {

/// Whether the subgradient is zero.
[[nodiscard]] bool is_flat(const Query& query);

/// Catches an oracle that writes its subgradient to a copy, inside a wrapper that hides the mistake
/// from the type Oracle. Its subgradients all arrive as zero, which claims that every point is a
/// minimum. Two such answers with different values contradict each other, but a run can end after
/// only one. So each term whose only answer had a zero subgradient is asked once more, at a random
/// point, if the limits allow. Throws OracleError if the two answers disagree.
void check_flat_answers(const Problem& problem, RunContext& context);

}  // namespace dsfm::convex
