// A residual network of any shape: a list of arcs for each node, and tables. See topology.hpp.
#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstdint>
#include <utility>

#include "flow/exchange.hpp"
#include "flow/topology.hpp"
#include "model/big_vector.hpp"
#include "platform/compiler.hpp"

namespace dsfm {

/// 16 bytes.
struct Arc {
  Capacity residual;
  NodeId head;
  std::uint32_t reverse : 31;
  /// Whether the reverse arc has residual capacity, so that a scan need not visit it.
  std::uint32_t reverse_open : 1;
};

/// Overflow is excluded by construction: the finite capacities at a node, its own excess included,
/// sum to at most `most_load`, and so do all the network's if any arc is `unbounded`.
class ArcNetwork {
 public:
  using Capacity = dsfm::Capacity;
  static constexpr bool skips_inner_roots = false;
  static constexpr Capacity most_load = Capacity{1} << 60;
  /// No flow can use this up, so it is a hard constraint.
  static constexpr Capacity unbounded = Capacity{1} << 62;

  /// The nodes have no excess, and no arcs yet.
  explicit ArcNetwork(NodeId size = 0) : nodes_(size), labels_(size) {}

  /// A node's arcs run from here to where the next node's begin.
  BigVector<std::uint32_t> first_arcs;
  RawVector<Arc> arcs;
  Exchanges tables;

  [[nodiscard]] NodeId size() const { return static_cast<NodeId>(nodes_.size()); }
  [[nodiscard]] Capacity& excess(NodeId v) { return nodes_[v].excess; }
  [[nodiscard]] Capacity excess(NodeId v) const { return nodes_[v].excess; }
  [[nodiscard]] std::int32_t* labels() { return labels_.data(); }

  [[nodiscard]] bool has_parent(NodeId v) const { return nodes_[v].parent >= 0; }
  [[nodiscard]] bool is_root(NodeId v) const { return nodes_[v].parent == root; }
  [[nodiscard]] bool is_orphan(NodeId v) const { return nodes_[v].parent == orphaned; }
  [[nodiscard]] NodeId parent(NodeId v) const { return nodes_[v].parent; }
  [[nodiscard]] Link parent_link(NodeId v) const { return nodes_[v].parent_link; }
  void set_parent(NodeId v, NodeId parent, Link link) {
    nodes_[v].parent = parent;
    nodes_[v].parent_link = link;
  }
  void make_root(NodeId v) { nodes_[v].parent = root; }
  void make_orphan(NodeId v) {
    if (std::exchange(nodes_[v].parent, orphaned) == root) nodes_[v].parent_link = first_arcs[v];
  }

  template <class Scan>
  void plant(NodeId begin, NodeId end, const Scan& scan) {
    for (NodeId v = begin; v < end; ++v) {
      make_root(v);
      labels_[v] = (excess(v) > 0 ? 1 : 0) - (excess(v) < 0 ? 1 : 0);
      if (labels_[v] != 0) scan(v);
    }
  }

  template <int Direction, class Wanted, class Visit>
  DSFM_ALWAYS_INLINE void for_open(NodeId v, const Wanted& wanted, const Visit& visit) const {
    for (std::uint32_t a = first_arcs[v], end = first_arcs[v + 1]; a < end; ++a) {
      const Arc& arc = arcs[a];
      while (is_open<Direction>(arc) & wanted(labels_[arc.head])) {
        const Next next = visit(arc.head, a);
        if (next == Next::stop) return;
        if (next == Next::link) break;
      }
    }
    if (!tables.empty()) for_open_in_tables<Direction>(v, wanted, visit);
  }

  [[nodiscard]] Link first_link(NodeId v) const { return first_arcs[v]; }
  [[nodiscard]] DSFM_ALWAYS_INLINE OpenLink find_open(NodeId v, std::int32_t label,
                                                      Link& untried) const {
    const std::uint32_t end = first_arcs[v + 1];
    for (std::uint32_t a = untried; a < end; ++a) {
      if (is_open<+1>(arcs[a]) & (labels_[arcs[a].head] == label))
        return {arcs[a].head, untried = a};
    }
    untried = end;
    return tables.empty() ? OpenLink() : find_in_tables<+1>(v, label);
  }

  template <class Visit>
  DSFM_ALWAYS_INLINE void for_children(NodeId v, std::int32_t label, const Visit& visit) const {
    const auto try_child = [&](NodeId other) {
      if (labels_[other] == label && parent(other) == v) visit(other);
    };
    for (std::uint32_t a = first_arcs[v], end = first_arcs[v + 1]; a < end; ++a)
      try_child(arcs[a].head);
    if (tables.empty()) return;
    for (std::uint32_t i = tables.first_incidence(v); i < tables.first_incidence(v + 1); ++i) {
      const Exchanges::Incidence at = tables.incidence(i);
      for (const Exchanges::Pin& pin : std::span(tables.pins(at), Exchanges::arity(at)))
        try_child(pin.node);
    }
  }

  /// Tries only the arcs from the last parent's on. Those before it have mostly been tried at this
  /// depth.
  template <int Direction>
  bool adopt(NodeId v, std::int32_t label) {
    for (std::uint32_t a = parent_link(v), end = first_arcs[v + 1]; a < end; ++a) {
      if (is_open<Direction>(arcs[a]) & (labels_[arcs[a].head] == label)) {
        set_parent(v, arcs[a].head, a);
        return true;
      }
    }
    if (tables.empty()) return false;
    if (const OpenLink way = find_in_tables<Direction>(v, label); way.other >= 0)
      set_parent(v, way.other, way.link);
    return has_parent(v);
  }

  template <int Direction>
  Push<Capacity> push(NodeId /*v*/, NodeId other, Link link, Capacity most) {
    if ((link & table_link) == 0) {
      const std::uint32_t arc = Direction > 0 ? link : arcs[link].reverse;
      const Capacity residual = arcs[arc].residual;
      move_along(arc, std::min(residual, most));
      return {std::min(residual, most), residual <= most};
    }
    const Exchanges::Incidence at = tables.incidence(link & ~table_link);
    const int own = at.position;
    const int theirs = tables.position_of(at, other);
    const Capacity amount =
        Direction > 0 ? tables.push(at, own, theirs, most) : tables.push(at, theirs, own, most);
    pushed_in_table_ = true;
    return {amount, (openings<Direction>(tables.pins(at)[own]) >> theirs & 1U) == 0};
  }

  /// Leaves the excesses to the caller.
  void move_along(std::uint32_t arc, Capacity amount) {
    Arc& forward = arcs[arc];
    Arc& backward = arcs[forward.reverse];
    assert(backward.reverse == arc && amount >= 0 && amount <= forward.residual);
    forward.residual -= amount;
    backward.residual += amount;
    forward.reverse_open = 1;
    backward.reverse_open = forward.residual > 0 ? 1 : 0;
  }

  [[nodiscard]] Link opposite(Link link, NodeId other) const {
    if ((link & table_link) == 0) return arcs[link].reverse;
    const std::uint32_t term = tables.incidence(link & ~table_link).first_pin;
    std::uint32_t theirs = tables.first_incidence(other);
    while (tables.incidence(theirs).first_pin != term) ++theirs;
    return theirs | table_link;
  }

  [[nodiscard]] bool closed_links_unseen() {
    return !tables.empty() && std::exchange(pushed_in_table_, false);
  }
  void prefetch(NodeId v) const { platform::prefetch(arcs.data() + first_arcs[v]); }

 private:
  /// In place of a parent.
  static constexpr NodeId root = -1;
  static constexpr NodeId orphaned = -2;
  /// A link is one of the node's own arcs or, with this bit, one of its places in a table.
  static constexpr Link table_link = 1U << 31U;

  struct Node {
    Capacity excess;
    NodeId parent;
    Link parent_link;
  };

  template <int Direction>
  [[nodiscard]] static bool is_open(const Arc& arc) {
    return Direction > 0 ? arc.residual > 0 : arc.reverse_open != 0;
  }
  template <int Direction>
  [[nodiscard]] static unsigned openings(const Exchanges::Pin& pin) {
    return Direction > 0 ? pin.open_to : pin.open_from;
  }

  template <int Direction, class Wanted, class Visit>
  void for_open_in_tables(NodeId v, const Wanted& wanted, const Visit& visit) const {
    for (std::uint32_t i = tables.first_incidence(v); i < tables.first_incidence(v + 1); ++i) {
      const Exchanges::Incidence at = tables.incidence(i);
      const Exchanges::Pin* const pins = tables.pins(at);
      for (unsigned open = openings<Direction>(pins[at.position]); open != 0;) {
        const NodeId other = pins[std::countr_zero(open)].node;
        open &= open - 1;
        if (!wanted(labels_[other])) continue;
        const Next next = visit(other, i | table_link);
        if (next == Next::stop) return;
        if (next == Next::look_again) open = openings<Direction>(pins[at.position]);
      }
    }
  }

  template <int Direction>
  [[nodiscard]] OpenLink find_in_tables(NodeId v, std::int32_t label) const {
    OpenLink way;
    for_open_in_tables<Direction>(
        v, [&](std::int32_t its) { return its == label; },
        [&](NodeId other, Link link) {
          way = {other, link};
          return Next::stop;
        });
    return way;
  }

  BigVector<Node> nodes_;
  /// Most visits to a neighbour read nothing else, so these are kept apart from the nodes.
  BigVector<std::int32_t> labels_;
  bool pushed_in_table_ = false;
};

}  // namespace dsfm
