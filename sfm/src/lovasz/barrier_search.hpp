#pragma once

#include <memory>

#include "lovasz/search.hpp"

namespace dsfm {

/// A search that runs the convex solver on the Lovász extension, and takes the best level set of
/// each round's centre. It suits many terms with small supports, and skips a black box in rounds
/// where its answer is expected to add little. The model must outlive the search. Throws
/// DeadlinePassed.
[[nodiscard]] std::unique_ptr<Search> make_barrier_search(const Model& model, Run& run);

}  // namespace dsfm
