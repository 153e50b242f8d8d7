// A residual network in flat arrays. There is no source or sink: a node's excess is what it has
// been given, and a negative excess is what it can take. The source's side of a cut is the set.
#pragma once

#include <cstdint>

#include "flow/exchange.hpp"
#include "model/big_vector.hpp"

namespace dsfm {

/// 16 bytes. All but the excess belongs to the search.
struct Node {
  Capacity excess;
  NodeId parent;
  std::uint32_t parent_link;
};

/// 16 bytes.
struct Arc {
  /// Leaves the fields as they are, so that making room for the arcs costs no pass over them.
  Arc() {}  // NOLINT(modernize-use-equals-default)
  Arc(Capacity room, NodeId to, std::uint32_t back, bool is_back_open)
      : residual(room), head(to), reverse(back), reverse_open(is_back_open ? 1 : 0) {}

  Capacity residual;
  NodeId head;
  std::uint32_t reverse : 31;
  /// Whether the reverse arc has residual capacity, so that a scan need not visit it.
  std::uint32_t reverse_open : 1;
};

/// Overflow is excluded by construction: the finite capacities at a node, its own excess included,
/// sum to at most `most_load`, and so do all the network's if any arc is `unbounded`.
struct Network {
  static constexpr Capacity most_load = Capacity{1} << 60;
  /// No flow can use this up, so it is a hard constraint.
  static constexpr Capacity unbounded = Capacity{1} << 62;

  BigVector<Node> nodes;
  /// The search's depth for each node: in the forest of excesses if positive, in that of deficits
  /// if negative, and 0 in neither. Most visits to a neighbour read nothing else, so it is kept
  /// apart.
  BigVector<std::int32_t> labels;
  /// A node's arcs run from here to where the next node's begin.
  BigVector<std::uint32_t> first_arcs;
  BigVector<Arc> arcs;
  Exchanges tables;

  [[nodiscard]] NodeId size() const { return static_cast<NodeId>(nodes.size()); }

  /// Moves `amount` along an arc, leaving the excesses to the caller.
  void push(std::uint32_t arc, Capacity amount) {
    Arc& forward = arcs[arc];
    Arc& backward = arcs[forward.reverse];
    forward.residual -= amount;
    backward.residual += amount;
    forward.reverse_open = 1;
    backward.reverse_open = forward.residual > 0 ? 1 : 0;
  }
};

}  // namespace dsfm
