#include "flow/pseudoflow.hpp"

#include <cassert>
#include <utility>

#include "flow/arc_network.hpp"
#include "flow/stencil_network.hpp"

namespace dsfm {

template <class Network>
DSFM_ALWAYS_INLINE NodeId Pseudoflow<Network>::dequeue(std::int32_t label) {
  const NodeId root = levels_[label].first;
  levels_[label].first = places_[root].next;
  return root;
}

template <class Network>
NodeId Pseudoflow<Network>::next_root() {
  while (highest_ > 0 && levels_[highest_].first == none) --highest_;
  if (highest_ == 0) {
    if (levels_[0].first == none) return none;
    while (levels_[0].first != none) {
      const NodeId root = dequeue(0);
      raise(root);
      enqueue(root);
    }
    highest_ = 1;
  }
  return dequeue(highest_);
}

template <class Network>
DSFM_ALWAYS_INLINE void Pseudoflow<Network>::raise(NodeId v) {
  --levels_[labels_[v]].nodes;
  ++levels_[++labels_[v]].nodes;
  places_[v].untried = network_.first_link(v);
}

template <class Network>
DSFM_ALWAYS_INLINE void Pseudoflow<Network>::attach(NodeId child, NodeId parent, Link link) {
  network_.set_parent(child, parent, link);
  NodeId& first = places_[parent].first_child;
  Place& own = places_[child];
  if (first == none) {
    first = own.next = own.previous = child;
    return;
  }
  own.next = first;
  own.previous = std::exchange(places_[first].previous, child);
  places_[own.previous].next = child;
  if (labels_[child] == labels_[parent]) first = child;
}

template <class Network>
DSFM_ALWAYS_INLINE void Pseudoflow<Network>::detach(NodeId child, NodeId parent) {
  const Place& own = places_[child];
  places_[own.previous].next = own.next;
  places_[own.next].previous = own.previous;
  if (NodeId& first = places_[parent].first_child; first == child)
    first = own.next == child ? none : own.next;
}

template <class Network>
void Pseudoflow<Network>::merge_or_raise(NodeId root, const convex::Deadline& deadline) {
  const std::int32_t label = labels_[root];
  if (label + 1 == std::ssize(levels_)) levels_.emplace_back();
  for (NodeId v = root;;) {
    deadline.check(++steps_);
    if (const auto [other, link] = network_.find_open(v, label - 1, places_[v].untried);
        other != none) {
      hang(v, other, link);
      return send_excess(root, deadline);
    }
    NodeId child = places_[v].first_child;
    while (child == none || labels_[child] != label) {
      assert(child == none || labels_[places_[child].previous] == label + 1);
      raise(v);
      if (v == root) {
        highest_ = label + 1;
        return enqueue(root);
      }
      // Turning the ring puts the raised node last.
      child = places_[v].next;
      v = network_.parent(v);
      places_[v].first_child = child;
    }
    v = child;
  }
}

template <class Network>
void Pseudoflow<Network>::hang(NodeId v, NodeId parent, Link link) {
  while (network_.has_parent(v)) {
    const NodeId above = network_.parent(v);
    const Link back = network_.opposite(network_.parent_link(v), above);
    detach(v, above);
    attach(v, parent, link);
    parent = std::exchange(v, above);
    link = back;
  }
  attach(v, parent, link);
}

template <class Network>
void Pseudoflow<Network>::send_excess(NodeId v, const convex::Deadline& deadline) {
  bool is_queued = false;
  while (network_.excess(v) > 0 && network_.has_parent(v)) {
    deadline.check(++steps_);
    const NodeId parent = network_.parent(v);
    assert(labels_[v] == labels_[parent] || labels_[v] == labels_[parent] + 1);
    const auto amount =
        network_.template push<+1>(v, parent, network_.parent_link(v), network_.excess(v)).amount;
    is_queued = network_.excess(parent) > 0;
    network_.excess(v) -= amount;
    network_.excess(parent) += amount;
    if (network_.excess(v) > 0) {
      detach(v, parent);
      network_.make_root(v);
      enqueue(v);
    }
    v = parent;
  }
  if (network_.excess(v) > 0 && !is_queued) enqueue(v);
}

template <class Network>
void Pseudoflow<Network>::retire(NodeId root, const convex::Deadline& deadline) {
  for (NodeId v = root;;) {
    deadline.check(++steps_);
    --levels_[std::exchange(labels_[v], retired)].nodes;
    if (places_[v].first_child != none) {
      v = places_[v].first_child;
      continue;
    }
    while (v != root && places_[v].next == places_[network_.parent(v)].first_child)
      v = network_.parent(v);
    if (v == root) return;
    v = places_[v].next;
  }
}

template <class Network>
void Pseudoflow<Network>::solve(const convex::Deadline& deadline) {
  for (NodeId root = next_root(); root != none; root = next_root()) {
    if (levels_[labels_[root] - 1].nodes == 0) {
      retire(root, deadline);
    } else {
      merge_or_raise(root, deadline);
    }
  }
  levels_.assign(2, {});
  highest_ = 1;
}

template class Pseudoflow<ArcNetwork>;
template class Pseudoflow<StencilNetwork<std::int32_t>>;
template class Pseudoflow<StencilNetwork<std::int64_t>>;

}  // namespace dsfm
