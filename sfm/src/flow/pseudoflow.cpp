#include "flow/pseudoflow.hpp"

#include <cassert>
#include <utility>
#include <vector>

#include "flow/arc_network.hpp"
#include "flow/stencil_network.hpp"

namespace dsfm {
namespace {

template <class Network>
class Pseudoflow {
 public:
  Pseudoflow(Network& network, const convex::Deadline& deadline)
      : network_(network), labels_(network.labels()), deadline_(deadline), places_(network.size()) {
    for (NodeId v = 0; v < network.size(); ++v) {
      deadline.check(v);
      network.make_root(v);
      places_[v] = {none, none, none, network.first_link(v)};
      labels_[v] = network.excess(v) > 0 ? 1 : 0;
      ++levels_[labels_[v]].nodes;
      if (labels_[v] > 0) enqueue(v);
    }
  }

  void run() {
    for (NodeId root = next_root(); root != none; root = next_root()) {
      if (levels_[labels_[root] - 1].nodes == 0) {
        retire(root);
      } else {
        merge_or_raise(root);
      }
    }
  }

 private:
  static constexpr NodeId none = -1;
  /// The label of a node that can reach no deficit.
  static constexpr std::int32_t retired = INT32_MAX;

  struct Place {
    NodeId first_child;
    /// Among its siblings. A root with an excess has the next one of its label here.
    NodeId next;
    NodeId previous;
    /// The links before this one have been tried at the node's label.
    Link untried;
  };
  struct Level {
    NodeId nodes = 0;
    /// The stack of its roots that have an excess.
    NodeId first = none;
  };

  void enqueue(NodeId root) {
    places_[root].next = std::exchange(levels_[labels_[root]].first, root);
  }

  NodeId dequeue(std::int32_t label) {
    const NodeId root = levels_[label].first;
    levels_[label].first = places_[root].next;
    return root;
  }

  /// The highest root that has an excess. Its label is at least 1.
  NodeId next_root() {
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

  void raise(NodeId v) {
    --levels_[labels_[v]].nodes;
    ++levels_[++labels_[v]].nodes;
    places_[v].untried = network_.first_link(v);
  }

  void attach(NodeId child, NodeId parent, Link link) {
    network_.set_parent(child, parent, link);
    const NodeId sibling = std::exchange(places_[parent].first_child, child);
    places_[child].next = sibling;
    places_[child].previous = none;
    if (sibling != none) places_[sibling].previous = child;
  }

  void detach(NodeId child, NodeId parent) {
    const Place& own = places_[child];
    (own.previous == none ? places_[parent].first_child : places_[own.previous].next) = own.next;
    if (own.next != none) places_[own.next].previous = own.previous;
  }

  /// Searches the part of a tree that has its root's label, depth first, for a link downwards. A
  /// node whose part has none is raised.
  void merge_or_raise(NodeId root) {
    const std::int32_t label = labels_[root];
    if (label + 1 == std::ssize(levels_)) levels_.emplace_back();
    for (NodeId v = root;;) {
      deadline_.check(++steps_);
      if (const auto [other, link] = network_.find_open(v, label - 1, places_[v].untried);
          other != none) {
        hang(v, other, link);
        return send_excess(root);
      }
      NodeId child = places_[v].first_child;
      for (;;) {
        while (child != none && labels_[child] != label) child = places_[child].next;
        if (child != none) break;
        raise(v);
        if (v == root) {
          highest_ = label + 1;
          return enqueue(root);
        }
        child = places_[v].next;
        v = network_.parent(v);
      }
      v = child;
    }
  }

  /// Makes `parent` the node's parent, and turns round the path from the node to its old root.
  void hang(NodeId v, NodeId parent, Link link) {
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

  /// From a node that was a root, up to the root that it has now.
  void send_excess(NodeId v) {
    bool is_queued = false;
    while (network_.excess(v) > 0 && network_.has_parent(v)) {
      deadline_.check(++steps_);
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

  void retire(NodeId root) {
    for (NodeId v = root;;) {
      deadline_.check(++steps_);
      --levels_[std::exchange(labels_[v], retired)].nodes;
      if (places_[v].first_child != none) {
        v = places_[v].first_child;
        continue;
      }
      while (v != root && places_[v].next == none) v = network_.parent(v);
      if (v == root) return;
      v = places_[v].next;
    }
  }

  Network& network_;
  std::int32_t* labels_;
  const convex::Deadline& deadline_;
  RawVector<Place> places_;
  std::vector<Level> levels_{2};
  std::int32_t highest_ = 1;
  std::size_t steps_ = 0;
};

}  // namespace

template <class Network>
void push_pseudoflow(Network& network, const convex::Deadline& deadline) {
  try {
    Pseudoflow<Network>(network, deadline).run();
  } catch (const convex::DeadlinePassed&) {
    // The excesses follow each push, so the flow is sound wherever it stops.
  }
}

template void push_pseudoflow(ArcNetwork&, const convex::Deadline&);
template void push_pseudoflow(StencilNetwork<std::int32_t>&, const convex::Deadline&);
template void push_pseudoflow(StencilNetwork<std::int64_t>&, const convex::Deadline&);

}  // namespace dsfm
