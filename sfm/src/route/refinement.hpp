// An engine's rounding is relative to the largest weights that it sees. That is far below any
// tolerance unless the minimum is tiny beside them: when 9e18 stands for infinity, when large
// weights cancel, or when an unrelated term is heavy. Then the problem is solved again in pieces,
// each on its own scale.
#pragma once

#include "prepare/instance.hpp"

namespace dsfm {

/// Whether the gap that an engine has left is worth more work.
[[nodiscard]] bool needs_refinement(const Solution& solution, double value,
                                    const Instance& instance, const Run& run);

/// A solution of a whole problem, and its value under the problem's own terms.
struct Answer : Solution {
  double value = 0;
};

/// Routes the instance, and refines the solution if it needs that. To refine, in each component the
/// terms are capped at what a better set could pay for them. Two searches with opposite biases then
/// decide all the elements but those that nearly tie, and the same is done to what they leave. A
/// component of a few elements is enumerated, under the problem's own terms.
[[nodiscard]] Answer solve(const Instance& instance, Run& run);

}  // namespace dsfm
