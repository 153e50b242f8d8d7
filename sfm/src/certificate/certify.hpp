// Builds a certificate after a run: one vector from each term's base polytope.
//
// A logdet or a black box gets its vector from the oracle engine, as a convex combination of the
// marginals along some orderings. Each ordering is first extended by the elements that presolve
// fixed. These vectors then replace their terms, as modular weights.
//
// One maximum flow gives the vectors of all the other terms. Each term gets its own copies of its
// elements, tied to the real ones by edges too heavy to cut. The flow over those edges is the
// term's vector, whatever network represents the term. The flow is rounded, and need not be
// conserved inside that network, so each vector is then moved into its term's base polytope.
#pragma once

#include "dsfm/certificate.hpp"
#include "prepare/instance.hpp"

namespace dsfm {

/// Throws TermError for a table on over 16 elements.
[[nodiscard]] Certificate certify(const Problem& problem, const Instance& instance,
                                  const Result& result, const Run& run);

}  // namespace dsfm
