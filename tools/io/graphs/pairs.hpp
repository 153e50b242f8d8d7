// A graph, held as a hypergraph whose edges have two pins.
#pragma once

#include <cstddef>

#include "dsfm/hypergraph.hpp"

namespace dsfm::io {

inline void add_pair(Hypergraph& graph, const Edge& edge) {
  graph.pins.push_back(edge.from);
  graph.pins.push_back(edge.to);
  graph.starts.push_back(graph.pins.size());
  graph.weights.push_back(edge.weight);
}

/// Makes each edge an arc from its first pin to its second.
inline void direct_pairs(Hypergraph& graph) {
  graph.roles.assign(graph.pins.size(), PinRole::head);
  for (std::size_t edge = 0; edge < graph.edges(); ++edge) {
    if (!graph.pins_of(edge).empty()) graph.roles[graph.starts[edge]] = PinRole::tail;
  }
}

}  // namespace dsfm::io
