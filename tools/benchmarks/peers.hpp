// The textbook reductions to a minimum cut, solved by libmaxflow or by Boost.Graph. Each function
// builds its network and returns the problem's minimum.
#pragma once

#include <vector>

#include "dsfm/io/graphs.hpp"
#include "dsfm/penalty.hpp"
#include "io/problems/grid_arrays.hpp"

namespace dsfm::bench {

enum class Peer { libmaxflow, boost };

struct HypergraphCase {
  Hypergraph hypergraph;
  Penalty penalty;
  /// Either may be empty. `fixed` holds 1, 0 or −1 for free.
  std::vector<double> unary;
  std::vector<double> fixed;
};

/// A penalty is a sum of truncations min(i, k − i, b), and each takes two nodes (Veldt, Benson and
/// Kleinberg); for all-or-nothing that is Lawler's network. Fixed nodes get huge terminal
/// capacities.
double peer_hypercut(Peer peer, const HypergraphCase& problem);
/// The selection network: source to sets to items to sink.
double peer_cover(Peer peer, const io::NamedLists& sets, double reward);
/// Only the unary costs and the pairs of neighbours.
double peer_grid(Peer peer, const io::GridArrays& arrays, double smoothness);

/// It also writes the set, unless that is null.
double libmaxflow_cut(std::span<const double> unary, std::span<const Edge> edges,
                      Direction direction = Direction::undirected,
                      std::vector<Element>* set = nullptr);

}  // namespace dsfm::bench
