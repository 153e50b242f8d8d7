#include "flow/max_flow.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <utility>

#include "platform/compiler.hpp"

namespace dsfm {
namespace {

/// Values of Node::parent.
constexpr NodeId root = -1;
constexpr NodeId orphaned = -2;

/// A link is one of the node's own arcs or, with this bit, one of its places in a table.
constexpr std::uint32_t table_link = 1U << 31U;

/// Whether flow can leave the node along the arc (+1), or enter it against the arc (−1).
template <int Direction>
bool is_open(const Arc& arc) {
  return Direction > 0 ? arc.residual > 0 : arc.reverse_open != 0;
}

template <int Direction>
unsigned openings(const Exchanges::Pin& pin) {
  return Direction > 0 ? pin.open_to : pin.open_from;
}

/// Whether 0 < depth < limit.
bool is_above(std::int32_t depth, std::int32_t limit) {
  return static_cast<std::uint32_t>(depth - 1) < static_cast<std::uint32_t>(limit - 1);
}

/// The highest of the candidate parents above a limit.
struct ParentSearch {
  explicit ParentSearch(std::int32_t limit) : depth(limit) {}

  void offer(std::int32_t its_depth, NodeId candidate, std::uint32_t its_link) {
    if (!is_above(its_depth, depth)) return;
    depth = its_depth;
    parent = candidate;
    link = its_link;
  }

  std::int32_t depth;
  NodeId parent = root;
  std::uint32_t link = 0;
};

}  // namespace

MaxFlow::MaxFlow(Network& network, NodeId begin, NodeId end)
    : network_(network), labels_(network.labels), begin_(begin), end_(end) {
  plant();
}

void MaxFlow::plant() {
  forests_ = {};
  for (NodeId v = begin_; v < end_; ++v) release(v);
}

template <int Side>
void MaxFlow::make_root(NodeId node) {
  labels_[node] = Side * forest<Side>().deepest();
  network_.nodes[node].parent = root;
  forest<Side>().deepest_nodes().push_back(node);
}

/// Takes a node out of its forest. With an imbalance, it starts a tree of its own.
void MaxFlow::release(NodeId node) {
  Node& held = network_.nodes[node];
  labels_[node] = 0;
  held.parent = root;
  if (held.excess > 0) make_root<+1>(node);
  if (held.excess < 0) make_root<-1>(node);
}

void MaxFlow::add_excess(NodeId node, Capacity amount) {
  Node& held = network_.nodes[node];
  held.excess += amount;
  ++changes_;
  if (labels_[node] > 0) {
    rebalance<+1>(node);
  } else if (labels_[node] < 0) {
    rebalance<-1>(node);
  } else {
    release(node);
  }
}

template <int Side>
void MaxFlow::rebalance(NodeId node) {
  Node& held = network_.nodes[node];
  if (Side * held.excess > 0) {
    held.parent = root;
  } else {
    forest<Side>().undrained.push_back(node);
  }
}

bool MaxFlow::solve(Minimizer side, const convex::Deadline& deadline) {
  // Mending the forests after many changes costs more than growing new ones.
  constexpr NodeId nodes_for_each_change = 16;
  if (std::exchange(changes_, 0) > network_.size() / nodes_for_each_change) plant();
  restore<+1>();
  restore<-1>();
  // A push in a table can close links of that table which the forests still use. The forests then
  // hold too much, so they are grown afresh until that takes no push.
  for (;;) {
    if (!grow_until_closed(side, deadline)) return false;
    if (network_.tables.empty() || std::exchange(table_pushes_, 0) == 0) return true;
    plant();
    (side == Minimizer::smallest ? forest<-1>() : forest<+1>()).scans = SIZE_MAX / 2;
  }
}

bool MaxFlow::grow_until_closed(Minimizer side, const convex::Deadline& deadline) {
  const Forest& excesses = forest<+1>();
  const Forest& deficits = forest<-1>();
  const Forest& wanted = side == Minimizer::smallest ? excesses : deficits;
  while (!wanted.frontier.empty() || wanted.growing) {
    // The forest that has had less work goes next, which keeps both shallow.
    const auto turn = [](const Forest& held) {
      if (held.growing) return std::size_t{0};
      return held.frontier.empty() ? SIZE_MAX : held.scans + held.frontier.size();
    };
    if (!(turn(excesses) <= turn(deficits) ? grow<+1>(deadline) : grow<-1>(deadline))) return false;
  }
  return true;
}

template <int Side>
bool MaxFlow::grow(const convex::Deadline& deadline) {
  constexpr std::size_t scans_between_polls = 256;
  constexpr std::size_t lookahead = 8;
  Forest& own = forest<Side>();
  own.growing = true;
  for (std::size_t i = 0; i < own.frontier.size(); ++i) {
    if (i % scans_between_polls == 0 && deadline.passed()) return false;
    if (i + lookahead < own.frontier.size()) {
      platform::prefetch(network_.arcs.data() + network_.first_arcs[own.frontier[i + lookahead]]);
    }
    scan<Side>(own.frontier[i]);
  }
  own.scans += own.frontier.size();
  own.frontier.clear();
  std::swap(own.frontier, own.next);
  ++own.level;
  own.growing = false;
  return true;
}

template <int Side>
void MaxFlow::scan(NodeId node) {
  Node* const nodes = network_.nodes.data();
  Forest& own = forest<Side>();
  const std::int32_t label = Side * own.level;
  if (labels_[node] != label) return;

  const auto annex = [&](NodeId other, std::uint32_t its_link) {
    labels_[other] = label + Side;
    nodes[other].parent = node;
    nodes[other].parent_link = its_link;
    own.next.push_back(other);
  };
  for (std::uint32_t a = network_.first_arcs[node]; a < network_.first_arcs[node + 1]; ++a) {
    const Arc& arc = network_.arcs[a];
    while (is_open<Side>(arc) & (Side * labels_[arc.head] <= 0)) {
      if (labels_[arc.head] == 0) {
        annex(arc.head, arc.reverse);
      } else {
        cross<Side>(node, arc.head, a);
        if (labels_[node] != label) return;
      }
    }
  }

  const Exchanges& tables = network_.tables;
  if (tables.empty()) return;
  for (std::uint32_t i = tables.first_incidence(node); i < tables.first_incidence(node + 1); ++i) {
    const Exchanges::Incidence at = tables.incidence(i);
    const Exchanges::Pin* const pins = tables.pins(at);
    for (unsigned open = openings<Side>(pins[at.position]); open != 0;) {
      const NodeId other = pins[std::countr_zero(open)].node;
      open &= open - 1;
      if (labels_[other] == 0) {
        annex(other, opposite(i | table_link, other));
      } else if (Side * labels_[other] < 0) {
        cross<Side>(node, other, i | table_link);
        if (labels_[node] != label) return;
        open = openings<Side>(pins[at.position]);
      }
    }
  }
}

template <int Direction>
MaxFlow::Push MaxFlow::push(NodeId node, NodeId other, std::uint32_t link, Capacity limit) {
  Push result{};
  if ((link & table_link) == 0) {
    const std::uint32_t arc = Direction > 0 ? link : network_.arcs[link].reverse;
    const Capacity residual = network_.arcs[arc].residual;
    result = {std::min(residual, limit), residual <= limit};
    network_.push(arc, result.amount);
  } else {
    Exchanges& tables = network_.tables;
    const Exchanges::Incidence at = tables.incidence(link & ~table_link);
    const int own = at.position;
    const int theirs = tables.position_of(at, other);
    result.amount =
        Direction > 0 ? tables.push(at, own, theirs, limit) : tables.push(at, theirs, own, limit);
    result.saturated = (openings<Direction>(tables.pins(at)[own]) >> theirs & 1U) == 0;
    ++table_pushes_;
  }
  network_.nodes[node].excess -= Direction * result.amount;
  network_.nodes[other].excess += Direction * result.amount;
  return result;
}

Capacity MaxFlow::root_imbalance(NodeId node) const {
  while (network_.nodes[node].parent != root) node = network_.nodes[node].parent;
  return std::abs(network_.nodes[node].excess);
}

template <int Side>
void MaxFlow::cross(NodeId node, NodeId other, std::uint32_t link) {
  // More than the other tree's root can take would only have to be sent back.
  push<Side>(node, other, link, root_imbalance(other));
  drain<Side>(node);
  drain<-Side>(other);
  restore<Side>();
  restore<-Side>();
}

template <int Side>
void MaxFlow::restore() {
  Forest& own = forest<Side>();
  adopt_orphans<Side>();
  while (!own.undrained.empty()) {
    for (const NodeId node : own.undrained) {
      if (Side * labels_[node] > 0) drain<Side>(node);
    }
    own.undrained.clear();
    adopt_orphans<Side>();
  }
}

/// Makes up a node's shortfall from its ancestors, as far as the links allow.
template <int Side>
void MaxFlow::drain(NodeId node) {
  Node* const nodes = network_.nodes.data();
  while (nodes[node].parent >= 0 && nodes[node].excess != 0) {
    const NodeId parent = nodes[node].parent;
    if (push<-Side>(node, parent, nodes[node].parent_link, -Side * nodes[node].excess).saturated) {
      orphan<Side>(node);
    }
    node = parent;
  }
  if (nodes[node].parent == root && Side * nodes[node].excess <= 0) {
    nodes[node].parent_link = network_.first_arcs[node];
    orphan<Side>(node);
  }
}

template <int Side>
void MaxFlow::orphan(NodeId node) {
  network_.nodes[node].parent = orphaned;
  forest<Side>().orphans.add(Side * labels_[node], node);
}

/// From the top down, so that a node which is no orphan when its level comes is known to have a
/// root.
template <int Side>
void MaxFlow::adopt_orphans() {
  Forest& own = forest<Side>();
  own.orphans.empty_by_depth([&](std::int32_t /*depth*/, const std::vector<NodeId>& nodes) {
    for (const NodeId node : nodes) {
      if (adopt_in_place<Side>(node) || step_down<Side>(node)) note_shortfall<Side>(node);
    }
  });
  if (!detached_.empty()) reattach<Side>();
}

template <int Side>
void MaxFlow::note_shortfall(NodeId node) {
  if (network_.nodes[node].excess != 0) forest<Side>().undrained.push_back(node);
}

/// Calls visit(neighbour, link, whether it could be the node's parent).
template <int Side, class Visit>
DSFM_ALWAYS_INLINE void MaxFlow::for_neighbours(NodeId node, const Visit& visit) {
  const std::uint32_t end = network_.first_arcs[node + 1];
  for (std::uint32_t a = network_.first_arcs[node]; a < end; ++a) {
    visit(network_.arcs[a].head, a, is_open<-Side>(network_.arcs[a]));
  }
  const Exchanges& tables = network_.tables;
  if (tables.empty()) return;
  for (std::uint32_t i = tables.first_incidence(node); i < tables.first_incidence(node + 1); ++i) {
    const Exchanges::Incidence at = tables.incidence(i);
    const Exchanges::Pin* const pins = tables.pins(at);
    const unsigned open = openings<-Side>(pins[at.position]);
    for (int j = 0, arity = tables.arity(at); j < arity; ++j) {
      if (j != at.position) visit(pins[j].node, i | table_link, (open >> j & 1U) != 0);
    }
  }
}

/// Looks for a parent one level up. The arcs before the last parent's have been tried at this
/// depth.
template <int Side>
bool MaxFlow::adopt_in_place(NodeId node) {
  Node* const nodes = network_.nodes.data();
  Node& held = nodes[node];
  const std::int32_t wanted = labels_[node] - Side;
  if (wanted == 0) return false;
  for (std::uint32_t a = held.parent_link; a < network_.first_arcs[node + 1]; ++a) {
    const Arc& arc = network_.arcs[a];
    if (is_open<-Side>(arc) & (labels_[arc.head] == wanted)) {
      held.parent = arc.head;
      held.parent_link = a;
      return true;
    }
  }
  const Exchanges& tables = network_.tables;
  if (tables.empty()) return false;
  for (std::uint32_t i = tables.first_incidence(node); i < tables.first_incidence(node + 1); ++i) {
    const Exchanges::Incidence at = tables.incidence(i);
    const Exchanges::Pin* const pins = tables.pins(at);
    for (unsigned open = openings<-Side>(pins[at.position]); open != 0; open &= open - 1) {
      if (const NodeId other = pins[std::countr_zero(open)].node; labels_[other] == wanted) {
        held.parent = other;
        held.parent_link = i | table_link;
        return true;
      }
    }
  }
  return false;
}

/// Orphans the node's children, and moves it under a node of its own level if it can. If not, it is
/// detached: which of the deeper nodes still have a root is not known yet.
template <int Side>
bool MaxFlow::step_down(NodeId node) {
  Node* const nodes = network_.nodes.data();
  Node& held = nodes[node];
  const std::int32_t depth = Side * labels_[node];
  const std::int32_t deepest = forest<Side>().deepest();
  ParentSearch search(std::min(depth + 1, deepest));
  bool has_hope = false;
  for_neighbours<Side>(node, [&](NodeId other, std::uint32_t link, bool open) {
    const std::int32_t other_depth = Side * labels_[other];
    if (other_depth == depth + 1 && nodes[other].parent == node) orphan<Side>(other);
    has_hope |= open & is_above(other_depth, deepest);
    if ((open & is_above(other_depth, search.depth)) && nodes[other].parent != orphaned)
      search.offer(other_depth, other, link);
  });
  if (search.parent != root) {
    attach<Side>(node, search.depth + 1, search.parent, search.link);
    return true;
  }
  labels_[node] = 0;
  held.parent = root;
  if (has_hope || held.excess != 0) detached_.push_back({node, has_hope});
  return false;
}

template <int Side>
void MaxFlow::attach(NodeId node, std::int32_t depth, NodeId parent, std::uint32_t link) {
  Node& held = network_.nodes[node];
  labels_[node] = Side * depth;
  held.parent = parent;
  held.parent_link = link;
  if (depth == forest<Side>().deepest()) forest<Side>().deepest_nodes().push_back(node);
}

/// One breadth-first search, from where the detached nodes border the forest. Moving them down one
/// at a time would have a cut-off subtree lean on itself until it reached the deepest level.
template <int Side>
void MaxFlow::reattach() {
  Forest& own = forest<Side>();
  for (const auto [node, has_hope] : detached_) {
    if (!has_hope) continue;
    ParentSearch search(own.deepest());
    for_neighbours<Side>(node, [&](NodeId other, std::uint32_t link, bool open) {
      search.offer(open ? Side * labels_[other] : 0, other, link);
    });
    if (search.parent != root) offers_.add(search.depth + 1, {node, search.parent, search.link});
  }

  offers_.empty_by_depth([&](std::int32_t depth, std::vector<Offer>& offers) {
    std::erase_if(offers, [&](const Offer& offer) {
      if (labels_[offer.node] != 0) return true;
      attach<Side>(offer.node, depth, offer.parent, offer.link);
      note_shortfall<Side>(offer.node);
      return false;
    });
    if (depth == own.deepest()) return;
    for (const Offer& offer : offers) {
      for_neighbours<-Side>(offer.node, [&](NodeId other, std::uint32_t link, bool open) {
        if (open & (labels_[other] == 0))
          offers_.add(depth + 1, {other, offer.node, opposite(link, other)});
      });
    }
  });

  for (const Detached& entry : detached_) {
    if (labels_[entry.node] == 0) release(entry.node);
  }
  detached_.clear();
}

/// The same link, as the node at its other end knows it.
std::uint32_t MaxFlow::opposite(std::uint32_t link, NodeId other) const {
  if ((link & table_link) == 0) return network_.arcs[link].reverse;
  const Exchanges& tables = network_.tables;
  const std::uint32_t term = tables.incidence(link & ~table_link).first_pin;
  std::uint32_t theirs = tables.first_incidence(other);
  while (tables.incidence(theirs).first_pin != term) ++theirs;
  return theirs | table_link;
}

double MaxFlow::remaining_excess() const {
  double total = 0;
  for (const Node& node : network_.nodes)
    total += static_cast<double>(std::max<Capacity>(node.excess, 0));
  return total;
}

}  // namespace dsfm
