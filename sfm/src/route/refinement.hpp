// The flow engine's rounding is relative to the largest weights. That is far below any tolerance
// unless the minimum is tiny beside them, as when 9e18 stands for infinity, or large weights
// cancel. Then the answer is taken further, in two ways.
#pragma once

#include "prepare/instance.hpp"

namespace dsfm {

/// Whether the rounding charged to a finished solution is worth more work.
[[nodiscard]] bool needs_refinement(const Solution& solution, double value, const Run& run);

/// First, a weight too large for any better set to pay becomes a hard constraint, and the rest is
/// solved again on its own scale. Second, the set is challenged: each element is biased against its
/// side, and only those that then change sides are charged for.
[[nodiscard]] Solution refine(Solution solution, const ProblemData& problem,
                              const Instance& instance, Run& run);

}  // namespace dsfm
