// Cuts as flow networks.
#pragma once

#include <vector>

#include "dsfm/certificate.hpp"
#include "dsfm/export.hpp"
#include "dsfm/problem.hpp"

namespace dsfm {

/// `forward` is paid when only `from` is in the set, and `backward` when only `to` is.
struct TwoWayEdge {
  Element from = 0;
  Element to = 0;
  double forward = 0;
  double backward = 0;
};

/// Adds one term, and throws as `Problem::add_cut` does.
DSFM_API TermId add_two_way_cut(Problem& problem, List<TwoWayEdge> edges);

/// A maximum flow, from the certificate of a minimum cut (see `Options::certificate`). There is an
/// entry for each edge, arc or requirement that carries flow, in the flow's direction, with the
/// amount as its weight.
///
/// An element that is forced in is a source, and one that is forced out a sink, without limit. Any
/// other element sends at most its negative modular weight, or takes at most its positive one, and
/// passes on the rest. Throws std::invalid_argument if the problem has a term of another kind, or
/// if `verify` rejects the certificate.
[[nodiscard]] DSFM_API std::vector<Edge> flows_of(const Problem& problem,
                                                  const Certificate& certificate);

}  // namespace dsfm
