// A hypergraph in flat arrays, and its cut function.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/problem.hpp"

namespace dsfm {

/// What a pin is to a directed edge. The edge is cut when a tail is in the set and a head is not.
enum class PinRole : std::uint8_t { tail = 1, head = 2, both = 3 };

/// Nodes and edges count from 0. A node that an edge lists twice counts once, with both its roles.
struct Hypergraph {
  int nodes = 0;
  /// Edge i holds pins[starts[i] … starts[i + 1]).
  std::vector<std::size_t> starts{0};
  std::vector<Element> pins = {};
  /// One for each edge, none negative. If this is empty, every edge weighs 1. An edge of infinite
  /// weight must not be cut.
  std::vector<double> weights = {};
  /// One for each pin. If this is empty, the hypergraph is undirected.
  std::vector<PinRole> roles = {};

  [[nodiscard]] std::size_t edges() const { return starts.size() - 1; }
  [[nodiscard]] std::span<const Element> pins_of(std::size_t edge) const {
    return std::span(pins).subspan(starts[edge], starts[edge + 1] - starts[edge]);
  }
  [[nodiscard]] double weight_of(std::size_t edge) const {
    return weights.empty() ? 1 : weights[edge];
  }
};

/// Throws std::invalid_argument unless the arrays fit together. For a bad pin, role or weight that
/// is a TermError, with the edge's number. Every function that takes a hypergraph checks this.
DSFM_API void validate(const Hypergraph& hypergraph);

/// Adds weight · penalty for each edge, where node v is element v. Returns the first new term's
/// number: edge i becomes term first + i, in errors too. An edge of infinite weight becomes hard
/// constraints: one for each pin, or for each tail and head.
///
/// Throws std::invalid_argument, and leaves the problem as it was, if the hypergraph is not valid,
/// has more nodes than the problem has elements, or is directed and the penalty not all-or-nothing.
DSFM_API TermId add_hyperedges(Problem& problem, const Hypergraph& hypergraph,
                               Penalty penalty = {});

}  // namespace dsfm
