// The edges that a set cuts, and the least cut of a whole hypergraph.
#pragma once

#include <cstddef>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/hypergraph.hpp"
#include "dsfm/minimize.hpp"

namespace dsfm {

/// The edges with a pin in the set and a pin outside it, ascending. For a directed edge these are a
/// tail and a head. Throws std::invalid_argument for a bad hypergraph, or a member that is no node.
[[nodiscard]] DSFM_API std::vector<std::size_t> cut_edges(const Hypergraph& hypergraph,
                                                          List<Element> set);

struct GlobalCut {
  Status status = Status::optimal;
  /// Ascending, and neither empty nor every node. Without directions it is the smaller side.
  std::vector<Element> set = {};
  /// The weight of the edges that it cuts.
  double value = 0;
  /// True whatever the status.
  double lower_bound = 0;
};

/// The least all-or-nothing cut over all splits into two non-empty sides.
///
/// It takes one flow for each node, or two with directions. Each starts from the last and seldom
/// leaves the node's neighbourhood. Of the options it heeds only the time limit and the interrupt.
///
/// Throws std::invalid_argument for a bad hypergraph, for fewer than two nodes, or if a certificate
/// is asked for; and Infeasible if every split cuts an edge of infinite weight.
[[nodiscard]] DSFM_API GlobalCut global_cut(const Hypergraph& hypergraph,
                                            const Options& options = {});

}  // namespace dsfm
