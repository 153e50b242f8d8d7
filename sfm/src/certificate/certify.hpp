// Builds a certificate after a run: one vector from each term's base polytope.
//
// A logdet or a black box gets its vector from the oracle engine, as a convex combination of the
// marginals along some orderings. Each ordering is first extended by the elements that presolve
// fixed. These vectors then replace their terms, as modular weights, and one flow gives the
// vectors of all the others.
#pragma once

#include "dsfm/certificate.hpp"
#include "prepare/instance.hpp"

namespace dsfm {

/// Throws TermError for a table on over 16 elements.
[[nodiscard]] Certificate certify(const Problem& problem, const Instance& instance,
                                  const Result& result, const Run& run);

}  // namespace dsfm
