#include "flow/max_flow.hpp"

#include <algorithm>
#include <cassert>
#include <cstdlib>
#include <utility>

#include "flow/arc_network.hpp"
#include "flow/stencil_network.hpp"

namespace dsfm {
namespace {

/// Whether 0 < depth < limit.
bool is_above(std::int32_t depth, std::int32_t limit) {
  return static_cast<std::uint32_t>(depth - 1) < static_cast<std::uint32_t>(limit - 1);
}

/// The highest of the candidate parents above a limit.
struct ParentSearch {
  explicit ParentSearch(std::int32_t limit) : depth(limit) {}

  void offer(std::int32_t its_depth, NodeId candidate, Link its_link) {
    if (!is_above(its_depth, depth)) return;
    depth = its_depth;
    parent = candidate;
    link = its_link;
  }

  [[nodiscard]] bool found() const { return parent >= 0; }

  std::int32_t depth;
  NodeId parent = -1;
  Link link = 0;
};

}  // namespace

template <class Network>
MaxFlow<Network>::MaxFlow(Network& network, NodeId begin, NodeId end)
    : network_(network), labels_(network.labels()), begin_(begin), end_(end) {
  plant();
}

/// If some roots start as scanned, both forests start in the middle of growing their first level.
/// Such a root can then take back a neighbour that loses its own excess.
template <class Network>
void MaxFlow<Network>::plant() {
  forests_ = {};
  detached_.clear();
  offers_ = {};
  changes_ = 0;
  network_.plant(begin_, end_, [&](NodeId node) {
    forests_[labels_[node] > 0 ? 0 : 1].frontier.push_back(node);
  });
  for (Forest& held : forests_) held.growing = Network::skips_inner_roots;
}

template <class Network>
template <int Side>
void MaxFlow<Network>::make_root(NodeId node) {
  labels_[node] = Side * forest<Side>().deepest();
  network_.make_root(node);
  forest<Side>().deepest_nodes().push_back(node);
}

template <class Network>
void MaxFlow<Network>::release(NodeId node) {
  labels_[node] = 0;
  network_.make_root(node);
  if (network_.excess(node) > 0) make_root<+1>(node);
  if (network_.excess(node) < 0) make_root<-1>(node);
}

template <class Network>
void MaxFlow<Network>::add_excess(NodeId node, Capacity amount) {
  ++changes_;
  add_tiny_excess(node, amount);
}

template <class Network>
void MaxFlow<Network>::add_tiny_excess(NodeId node, Capacity amount) {
  network_.excess(node) += amount;
  if (labels_[node] > 0) {
    rebalance<+1>(node);
  } else if (labels_[node] < 0) {
    rebalance<-1>(node);
  } else {
    release(node);
  }
}

template <class Network>
template <int Side>
void MaxFlow<Network>::rebalance(NodeId node) {
  if (Side * network_.excess(node) > 0) {
    network_.make_root(node);
  } else {
    forest<Side>().undrained.push_back(node);
  }
}

template <class Network>
bool MaxFlow<Network>::solve(Minimizer side, const convex::Deadline& deadline,
                             std::int64_t most_steps) {
  deadline_ = &deadline;
  most_steps_ = most_steps;
  // Mending the forests after many changes costs more than growing new ones.
  constexpr NodeId nodes_for_each_change = 16;
  if (std::exchange(changes_, 0) > network_.size() / nodes_for_each_change) plant();
  try {
    restore<+1>();
    restore<-1>();
    // A push in a table can close links of that table which the forests still use. The forests
    // then hold too much, so they are grown afresh until that takes no push.
    for (;;) {
      if (!grow_until_closed(side)) return false;
      if (!network_.closed_links_unseen()) break;
      plant();
      (side == Minimizer::smallest ? forest<-1>() : forest<+1>()).scans = SIZE_MAX / 2;
    }
  } catch (const convex::DeadlinePassed&) {
    plant();
    return false;
  }
  check_forest<+1>();
  check_forest<-1>();
  return true;
}

template <class Network>
template <int Side>
void MaxFlow<Network>::check_forest() {
#ifndef NDEBUG
  const Forest& own = forest<Side>();
  const bool is_closed = own.frontier.empty() && !own.growing;
  for (NodeId node = begin_; node < end_; ++node) {
    const std::int32_t depth = Side * labels_[node];
    assert((Side * network_.excess(node) > 0) == (depth > 0 && network_.is_root(node)));
    if (depth <= 0) continue;
    assert(!network_.is_orphan(node) && depth <= own.deepest());
    bool reaches_parent = network_.is_root(node);
    network_.template for_open<-Side>(
        node, [&](std::int32_t label) { return Side * label == depth - 1; },
        [&](NodeId other, Link) {
          reaches_parent = reaches_parent || other == network_.parent(node);
          return Next::link;
        });
    assert(reaches_parent);
    if (depth >= own.level && !is_closed) continue;
    bool leaves_forest = false;
    network_.template for_open<Side>(
        node, [](std::int32_t label) { return Side * label <= 0; },
        [&](NodeId, Link) {
          leaves_forest = true;
          return Next::stop;
        });
    assert(!leaves_forest);
  }
#endif
}

template <class Network>
bool MaxFlow<Network>::grow_until_closed(Minimizer side) {
  const Forest& excesses = forest<+1>();
  const Forest& deficits = forest<-1>();
  const Forest& wanted = side == Minimizer::smallest ? excesses : deficits;
  while (!wanted.frontier.empty() || wanted.growing) {
    // The forest that has had less work goes next, which keeps both shallow.
    const auto turn = [](const Forest& held) {
      if (held.growing) return std::size_t{0};
      return held.frontier.empty() ? SIZE_MAX : held.scans + held.frontier.size();
    };
    if (!(turn(excesses) <= turn(deficits) ? grow<+1>() : grow<-1>())) return false;
  }
  return true;
}

template <class Network>
template <int Side>
bool MaxFlow<Network>::grow() {
  constexpr std::int64_t steps_between_polls = 1024;
  constexpr std::size_t lookahead = 8;
  Forest& own = forest<Side>();
  own.growing = true;
  for (std::size_t i = own.scanned; i < own.frontier.size(); ++i) {
    if (i == 0 || work_.steps >= std::min(steps_at_poll_ + steps_between_polls, most_steps_)) {
      steps_at_poll_ = work_.steps;
      own.scanned = i;
      if (work_.steps >= most_steps_ || deadline_->passed()) return false;
    }
    if (i + lookahead < own.frontier.size()) network_.prefetch(own.frontier[i + lookahead]);
    ++work_.steps;
    scan<Side>(own.frontier[i]);
  }
  own.scanned = 0;
  own.scans += own.frontier.size();
  own.frontier.clear();
  std::swap(own.frontier, own.next);
  ++own.level;
  own.growing = false;
  return true;
}

template <class Network>
DSFM_ALWAYS_INLINE void MaxFlow<Network>::count_step() {
  constexpr std::int64_t long_work = 1 << 18;
  if (++work_.steps < steps_at_poll_ + long_work) [[likely]]
    return;
  steps_at_poll_ = work_.steps;
  deadline_->check();
}

template <class Network>
template <int Side>
DSFM_ALWAYS_INLINE void MaxFlow<Network>::scan(NodeId node) {
  Forest& own = forest<Side>();
  const std::int32_t label = Side * own.level;
  if (labels_[node] != label) return;
  const auto is_outside = [](std::int32_t its_label) { return Side * its_label <= 0; };
  network_.template for_open<Side>(node, is_outside, [&](NodeId other, Link link) {
    if (labels_[other] != 0) {
      cross<Side>(node, other, link);
      return labels_[node] == label ? Next::look_again : Next::stop;
    }
    labels_[other] = label + Side;
    network_.set_parent(other, node, network_.opposite(link, other));
    own.next.push_back(other);
    return Next::link;
  });
}

template <class Network>
template <int Direction>
DSFM_ALWAYS_INLINE bool MaxFlow<Network>::push(NodeId node, NodeId other, Link link,
                                               Capacity most) {
  const auto [amount, saturated] = network_.template push<Direction>(node, other, link, most);
  network_.excess(node) -= Direction * amount;
  network_.excess(other) += Direction * amount;
  return saturated;
}

template <class Network>
auto MaxFlow<Network>::root_imbalance(NodeId node) const -> Capacity {
  while (network_.has_parent(node)) node = network_.parent(node);
  return std::abs(network_.excess(node));
}

template <class Network>
template <int Side>
void MaxFlow<Network>::cross(NodeId node, NodeId other, Link link) {
  // The other tree passes the flow up to its root, which keeps no more than it lacks.
  push<Side>(node, other, link, root_imbalance(other));
  ++work_.paths;
  drain<Side>(node);
  drain<-Side>(other);
  restore<Side>();
  restore<-Side>();
}

template <class Network>
template <int Side>
void MaxFlow<Network>::restore() {
  Forest& own = forest<Side>();
  adopt_orphans<Side>();
  while (!own.undrained.empty()) {
    sort_deepest_first<Side>(own.undrained);
    for (const NodeId node : own.undrained) {
      if (Side * labels_[node] > 0) drain<Side>(node);
    }
    own.undrained.clear();
    adopt_orphans<Side>();
  }
}

template <class Network>
template <int Side>
void MaxFlow<Network>::sort_deepest_first(std::vector<NodeId>& nodes) {
  const std::int32_t deepest = forest<Side>().deepest();
  constexpr std::ptrdiff_t shortest = 64;
  if (std::ssize(nodes) < shortest + deepest) return;
  const auto by_height = Rows<NodeId>::grouped(deepest + 1, [&](const auto& emit) {
    for (const NodeId node : nodes) emit(deepest - std::max(0, Side * labels_[node]), node);
  });
  std::ranges::copy(by_height.items(), nodes.begin());
}

template <class Network>
template <int Side>
void MaxFlow<Network>::drain(NodeId node) {
  while (network_.has_parent(node) && network_.excess(node) != 0) {
    count_step();
    const NodeId parent = network_.parent(node);
    const bool is_waiting = Side * network_.excess(parent) < 0 && !network_.is_root(parent);
    if (push<-Side>(node, parent, network_.parent_link(node), -Side * network_.excess(node)))
      orphan<Side>(node, Side * labels_[node]);
    if (is_waiting) return;
    node = parent;
  }
  if (network_.is_root(node) && Side * network_.excess(node) <= 0)
    orphan<Side>(node, Side * labels_[node]);
}

template <class Network>
template <int Side>
DSFM_ALWAYS_INLINE void MaxFlow<Network>::orphan(NodeId node, std::int32_t depth) {
  network_.make_orphan(node);
  forest<Side>().orphans.add(depth, node);
}

template <class Network>
template <int Side>
void MaxFlow<Network>::adopt_orphans() {
  Forest& own = forest<Side>();
  own.orphans.empty_by_depth([&](std::int32_t depth, const std::vector<NodeId>& nodes) {
    for (const NodeId node : nodes) {
      count_step();
      const bool stays = depth > 1 && network_.template adopt<-Side>(node, Side * (depth - 1));
      if (stays || step_down<Side>(node)) note_shortfall<Side>(node);
    }
  });
  if (!detached_.empty()) reattach<Side>();
}

template <class Network>
template <int Side>
DSFM_ALWAYS_INLINE void MaxFlow<Network>::note_shortfall(NodeId node) {
  if (network_.excess(node) != 0) forest<Side>().undrained.push_back(node);
}

template <class Network>
template <int Side>
DSFM_ALWAYS_INLINE bool MaxFlow<Network>::step_down(NodeId node) {
  const std::int32_t depth = Side * labels_[node];
  const std::int32_t deepest = forest<Side>().deepest();
  ParentSearch search(std::min(depth + 1, deepest));
  bool has_hope = false;
  const auto may_be_parent = [&](std::int32_t label) { return is_above(Side * label, deepest); };
  network_.template for_open<-Side>(node, may_be_parent, [&](NodeId other, Link link) {
    has_hope = true;
    if (Side * labels_[other] < search.depth && !network_.is_orphan(other))
      search.offer(Side * labels_[other], other, link);
    return search.depth < depth ? Next::stop : Next::link;
  });
  if (search.found() && search.depth + 1 == depth) {
    network_.set_parent(node, search.parent, search.link);
    return true;
  }
  network_.for_children(node, Side * (depth + 1),
                        [&](NodeId child) { orphan<Side>(child, depth + 1); });
  if (search.found()) {
    attach<Side>(node, search.depth + 1, search.parent, search.link);
    return true;
  }
  labels_[node] = 0;
  network_.make_root(node);
  if (has_hope || network_.excess(node) != 0) detached_.push_back({node, has_hope});
  return false;
}

template <class Network>
template <int Side>
DSFM_ALWAYS_INLINE void MaxFlow<Network>::attach(NodeId node, std::int32_t depth, NodeId parent,
                                                 Link link) {
  labels_[node] = Side * depth;
  network_.set_parent(node, parent, link);
  if (depth == forest<Side>().deepest()) forest<Side>().deepest_nodes().push_back(node);
}

template <class Network>
template <int Side>
void MaxFlow<Network>::reattach() {
  Forest& own = forest<Side>();
  for (const auto& [node, has_hope] : detached_) {
    if (!has_hope) continue;
    count_step();
    ParentSearch search(own.deepest());
    const auto may_be_parent = [&](std::int32_t label) {
      return is_above(Side * label, search.depth);
    };
    network_.template for_open<-Side>(node, may_be_parent, [&](NodeId other, Link link) {
      search.offer(Side * labels_[other], other, link);
      return Next::link;
    });
    if (search.found()) offers_.add(search.depth + 1, {node, search.parent, search.link});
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
      count_step();
      network_.template for_open<Side>(
          offer.node, [](std::int32_t label) { return label == 0; },
          [&](NodeId other, Link link) {
            offers_.add(depth + 1, {other, offer.node, network_.opposite(link, other)});
            return Next::link;
          });
    }
  });

  for (const Detached& entry : detached_) {
    if (labels_[entry.node] == 0) release(entry.node);
  }
  detached_.clear();
}

template class MaxFlow<ArcNetwork>;
template class MaxFlow<StencilNetwork<std::int32_t>>;
template class MaxFlow<StencilNetwork<std::int64_t>>;

}  // namespace dsfm
