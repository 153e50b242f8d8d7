#pragma once

#include "run/run.hpp"

namespace dsfm {

/// Minimizes the model's Lovász extension with the paper's Algorithm 1, and rounds the last point.
/// The model has no implications. Throws std::length_error if it is too large for that engine.
[[nodiscard]] Solution search_by_reference(const Model& model, double offset, Run& run);

}  // namespace dsfm
