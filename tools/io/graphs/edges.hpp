// The edges of a hypergraph, whatever its format.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>

#include "dsfm/io/graphs.hpp"
#include "io/text/text.hpp"

namespace dsfm::io {

[[nodiscard]] inline bool has_weights(const Hypergraph& graph) {
  return std::ranges::any_of(graph.weights, [](double weight) { return weight != 1; });
}

/// The name of a node or an edge, or without names its number from 1.
[[nodiscard]] inline std::string name_or_number(const Names& names, std::size_t index) {
  return names.size() > 0 ? names[static_cast<int>(index)] : std::to_string(index + 1);
}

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

/// Applies `weight`, `directed` and `simple`, and leaves no node twice in an edge. Throws FileError
/// for an edge that can have no direction, and for a pair with two weights.
void apply_edge_options(NamedHypergraph& named, const Text& text, const GraphOptions& options);

}  // namespace dsfm::io
