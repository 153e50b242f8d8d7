// Minimum cuts by excesses incremental breadth-first search (Goldberg, Hed, Kaplan, Kohli, Tarjan
// and Werneck, "Faster and more dynamic maximum flow by incremental breadth-first search"), with
// table terms in the same search (Fix, Joachims, Park and Zabih).
//
// Two forests grow a level at a time: one from the nodes with excess along residual arcs, the other
// from the nodes with deficits against them. Where they touch, flow crosses, and the imbalance this
// leaves is drained towards the roots. A node whose link to its parent fills up is an orphan: it
// finds a parent no higher up, or leaves its forest.
//
// Invariants, for each forest: a parent is one level above its child; a node that has been scanned
// has residual links only into its own forest, and at most one level down; only roots hold the
// forest's kind of imbalance. So a forest with nothing left to scan is one side of a minimum cut.
// Depths never fall, which bounds the work by O(n²m). The forests survive a change of excesses.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "dsfm/minimize.hpp"
#include "flow/depth_queue.hpp"
#include "flow/topology.hpp"
#include "support/deadline.hpp"

namespace dsfm {

/// `Network` is one of the two in topology.hpp.
template <class Network>
class MaxFlow {
 public:
  using Capacity = typename Network::Capacity;

  /// Searches the nodes [begin, end), which no open link may leave. The network must outlive this
  /// object.
  MaxFlow(Network& network, NodeId begin, NodeId end);

  /// Keeps the flow and the forests.
  void add_excess(NodeId node, Capacity amount);
  /// The same, for amounts that leave the forests worth mending however many there are.
  void add_tiny_excess(NodeId node, Capacity amount);

  /// Returns false if the deadline passed first. It can then be called again.
  bool solve(Minimizer side, const convex::Deadline& deadline);

  /// After `solve` for the same side.
  [[nodiscard]] bool in_set(NodeId node, Minimizer side) const {
    const std::int32_t label = labels_[node];
    return side == Minimizer::smallest ? label > 0 : label >= 0;
  }

 private:
  /// +1 is the forest of excesses, and −1 that of deficits.
  struct Forest {
    std::int32_t level = 1;  ///< Nodes above this level have been scanned.
    bool growing = false;
    BigVector<NodeId> frontier;  ///< At `level`.
    BigVector<NodeId> next;      ///< One level down, while growing.
    DepthQueue<NodeId> orphans;
    std::vector<NodeId> undrained;
    std::size_t scans = 0;

    [[nodiscard]] std::int32_t deepest() const { return growing ? level + 1 : level; }
    [[nodiscard]] BigVector<NodeId>& deepest_nodes() { return growing ? next : frontier; }
  };

  template <int Side>
  Forest& forest() {
    return forests_[Side > 0 ? 0 : 1];
  }

  void plant();
  template <int Side>
  void make_root(NodeId node);
  template <int Side>
  void rebalance(NodeId node);
  bool grow_until_closed(Minimizer side, const convex::Deadline& deadline);
  template <int Side>
  bool grow(const convex::Deadline& deadline);
  template <int Side>
  void scan(NodeId node);
  template <int Side>
  void cross(NodeId node, NodeId other, Link link);
  template <int Side>
  void restore();
  template <int Side>
  void sort_deepest_first(std::vector<NodeId>& nodes);
  template <int Side>
  void drain(NodeId node);
  template <int Side>
  void orphan(NodeId node, std::int32_t depth);
  template <int Side>
  void adopt_orphans();
  template <int Side>
  bool step_down(NodeId node);
  template <int Side>
  void reattach();
  template <int Side>
  void attach(NodeId node, std::int32_t depth, NodeId parent, Link link);
  template <int Side>
  void note_shortfall(NodeId node);
  void release(NodeId node);
  /// Pushes up to `most` over one of the node's links: away from it if Direction is +1. Returns
  /// whether that has filled the link.
  template <int Direction>
  bool push(NodeId node, NodeId other, Link link, Capacity most);
  [[nodiscard]] Capacity root_imbalance(NodeId node) const;
  /// Asserts the invariants above, for a forest that has nothing to mend. It visits every link.
  template <int Side>
  void check_forest();

  struct Detached {
    NodeId node;
    bool has_hope;  ///< Some neighbour in the forest could be its parent, if that one keeps a root.
  };
  struct Offer {
    NodeId node;
    NodeId parent;
    Link link;
  };

  Network& network_;
  std::int32_t* labels_;
  NodeId begin_;
  NodeId end_;
  std::array<Forest, 2> forests_;
  std::vector<Detached> detached_;
  DepthQueue<Offer> offers_;
  std::int64_t changes_ = 0;
};

}  // namespace dsfm
