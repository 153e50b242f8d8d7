// Hochbaum's pseudoflow algorithm with highest labels ("The pseudoflow algorithm: a new algorithm
// for the maximum-flow problem"; Chandran and Hochbaum, "A computational study of the pseudoflow
// and push-relabel algorithms").
//
// The nodes form trees, and only a root has an excess or a deficit. A tree with an excess looks for
// an open link to a node whose label is one lower. It hangs itself from that node, and sends its
// whole excess towards the new root. Where a link cannot take it all, the tree splits. So excesses
// merge and travel together, where the search in max_flow.hpp pays for a path for each.
//
// Invariants: an open link leads at most one label down; a child's label is its parent's or one
// more; a deficit has label 0. So no excess above a label that no node has can reach a deficit.
#pragma once

#include <cstdint>
#include <vector>

#include "flow/topology.hpp"
#include "model/big_vector.hpp"
#include "support/deadline.hpp"

namespace dsfm {

/// `Network` is one of the two in topology.hpp. It overwrites the labels and the parents.
template <class Network>
class Pseudoflow {
 public:
  /// The label of a node that takes no part: it has not been added, or can reach no deficit.
  static constexpr std::int32_t retired = INT32_MAX;

  /// The network must outlive this object.
  explicit Pseudoflow(Network& network)
      : network_(network), labels_(network.labels()), places_(network.size()) {}

  /// Makes a node part of the next `solve`. Its neighbours must be added too, or be retired.
  void add(NodeId v) {
    network_.make_root(v);
    places_[v] = {none, none, none, network_.first_link(v)};
    labels_[v] = network_.excess(v) > 0 ? 1 : 0;
    ++levels_[labels_[v]].nodes;
    if (labels_[v] > 0) enqueue(v);
  }

  /// Continues the flow among the added nodes until it is a maximum, and forgets them. A push in a
  /// table may open links unseen, so with tables some flow can be left. Throws DeadlinePassed, and
  /// the flow is sound wherever it stops.
  void solve(const convex::Deadline& deadline);

 private:
  static constexpr NodeId none = -1;

  struct Place {
    /// The children form a ring, in which those with this node's label come first.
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
    places_[root].next = levels_[labels_[root]].first;
    levels_[labels_[root]].first = root;
  }
  NodeId dequeue(std::int32_t label);
  /// The highest root that has an excess. Its label is at least 1.
  NodeId next_root();
  void raise(NodeId v);
  void attach(NodeId child, NodeId parent, Link link);
  void detach(NodeId child, NodeId parent);
  /// Searches the part of a tree that has its root's label, depth first, for a link downwards. A
  /// node whose part has none is raised.
  void merge_or_raise(NodeId root, const convex::Deadline& deadline);
  /// Makes `parent` the node's parent, and turns round the path from the node to its old root.
  void hang(NodeId v, NodeId parent, Link link);
  /// From a node that was a root, up to the root that it has now.
  void send_excess(NodeId v, const convex::Deadline& deadline);
  /// Of a whole tree.
  void retire(NodeId root, const convex::Deadline& deadline);

  Network& network_;
  std::int32_t* labels_;
  RawVector<Place> places_;
  std::vector<Level> levels_{2};
  std::int32_t highest_ = 1;
  std::size_t steps_ = 0;
};

}  // namespace dsfm
