#pragma once

#include "run/run.hpp"

namespace dsfm {

/// Minimizes the model's Lovász extension, component by component, and rounds. The model
/// must come from a contraction, which drops the terms on no element and gathers the black boxes.
/// `offset` is the whole problem's value at the model's empty set, for the relative tolerance and
/// for progress.
[[nodiscard]] Solution solve_by_oracle(const Model& model, double offset, Run& run);

}  // namespace dsfm
