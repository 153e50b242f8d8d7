// Wolfe's method, for a few wide terms: a round costs O(nk) for k vertices, where a Newton step on
// the barrier costs O(nk²).
//
// The plain method computes the whole minimum-norm point, though only its signs matter. So once the
// best set S has stayed the same for a while, the search is split there, into the subsets of S and
// its supersets. One chain through S serves both halves, each half has its own convex combination
// of vertices, and a half that is solved needs no more evaluations. Some minimizer lies between the
// halves' answers. Usually both are S; if not, the elements between them are searched again.
#pragma once

#include <memory>

#include "lovasz/search.hpp"

namespace dsfm {

/// The model must outlive the search.
[[nodiscard]] std::unique_ptr<Search> make_wolfe_search(const Model& model, Run& run);

}  // namespace dsfm
