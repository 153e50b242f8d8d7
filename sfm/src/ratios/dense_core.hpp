#pragma once

#include <vector>

#include "dsfm/hypergraph.hpp"
#include "support/deadline.hpp"

namespace dsfm {

struct DenseCore {
  /// Undirected, with weights, and with no pin repeated.
  Hypergraph hypergraph;
  /// The given node that each of its own stands for, ascending.
  std::vector<Element> origins;
};

/// A part of a valid hypergraph that holds all its densest sets. A node of such a set has edges in
/// it that weigh as much as its density, and so as any other set's density. Nodes with less are
/// discarded, in passes over the list of edges, for as long as that pays and the deadline allows.
[[nodiscard]] DenseCore dense_core(const Hypergraph& hypergraph, const convex::Deadline& deadline);

}  // namespace dsfm
