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

/// What a search has done. A step is a visit to a node.
struct SearchWork {
  std::int64_t steps = 0;
  std::int64_t paths = 0;
};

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

  /// Returns false if the deadline passed first, or the work came to about `most_steps` in all. It
  /// can then be called again. The forest of excesses then holds every excess and no deficit.
  bool solve(Minimizer side, const convex::Deadline& deadline, std::int64_t most_steps = INT64_MAX);
  [[nodiscard]] const SearchWork& work() const { return work_; }

  /// Makes each node with an excess or a deficit a root, and forgets the rest of the forests. It
  /// must be called when something else has changed the flow or the labels.
  void plant();

  /// After `solve` for the same side.
  [[nodiscard]] bool in_set(NodeId node, Minimizer side) const {
    const std::int32_t label = labels_[node];
    return side == Minimizer::smallest ? label > 0 : label >= 0;
  }

 private:
  /// +1 is the forest of excesses, and −1 that of deficits. A node's label is that sign times its
  /// depth, and 0 in neither.
  struct Forest {
    std::int32_t level = 1;  ///< Nodes above this level have been scanned.
    bool growing = false;
    BigVector<NodeId> frontier;  ///< At `level`.
    std::size_t scanned = 0;     ///< So many of those are done, while growing.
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

  // In these steps, `Side` is the forest. A *shortfall* is an imbalance of the other forest's kind,
  // which a push has left in this one.

  /// Starts a tree at the forest's deepest level, where it waits to be scanned.
  template <int Side>
  void make_root(NodeId node);
  /// After a node's excess has changed: makes it a root, or notes its shortfall.
  template <int Side>
  void rebalance(NodeId node);
  /// Grows both forests until that of the side has nothing left to scan. Returns false as `solve`.
  bool grow_until_closed(Minimizer side);
  /// Scans the rest of the frontier, and moves down a level. Returns false as `solve`.
  template <int Side>
  bool grow();
  /// Adds a frontier node's free neighbours to its tree, and crosses to those of the other forest,
  /// until it has none or has left the frontier.
  template <int Side>
  void scan(NodeId node);
  /// Pushes over an open link between the forests, and restores their invariants.
  template <int Side>
  void cross(NodeId node, NodeId other, Link link);
  /// Ends with no orphan and no shortfall in the forest. Throws DeadlinePassed if that takes long.
  template <int Side>
  void restore();
  /// So that shortfalls gather on their way up, and no link is used twice. A short list is left as
  /// it is.
  template <int Side>
  void sort_deepest_first(std::vector<NodeId>& nodes);
  /// Makes up a node's shortfall from its ancestors, as far as the links allow. It stops at one
  /// that has a shortfall already, since that is still waiting to be drained. A node whose link
  /// fills up becomes an orphan, and so does a root that runs dry.
  template <int Side>
  void drain(NodeId node);
  template <int Side>
  void orphan(NodeId node, std::int32_t depth);
  /// Ends with no orphan, but may note shortfalls. It goes from the top down, so that a node which
  /// is no orphan when its level comes is known to have a root.
  template <int Side>
  void adopt_orphans();
  /// Gives an orphan its highest parent, if that is no deeper than itself, and returns true.
  /// Otherwise it is detached: which of the deeper nodes still have a root is not known yet. Unless
  /// its depth stays, its children become orphans.
  template <int Side>
  bool step_down(NodeId node);
  /// Attaches or releases every detached node, by one breadth-first search from where they border
  /// the forest. Moving them down one at a time would have a cut-off subtree lean on itself until
  /// it reached the deepest level.
  template <int Side>
  void reattach();
  /// A node that lands on the deepest level waits to be scanned.
  template <int Side>
  void attach(NodeId node, std::int32_t depth, NodeId parent, Link link);
  template <int Side>
  void note_shortfall(NodeId node);
  /// Takes a node out of its forest. With an imbalance, it starts a tree of its own.
  void release(NodeId node);
  /// Throws DeadlinePassed, but only in work that has gone on for long since the last scan.
  void count_step();
  /// Pushes up to `most` over one of the node's links: away from it if Direction is +1. Returns
  /// whether that has filled the link.
  template <int Direction>
  bool push(NodeId node, NodeId other, Link link, Capacity most);
  /// The size of the excess or deficit at the root of a node's tree.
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
  SearchWork work_;
  /// Of the running `solve`.
  const convex::Deadline* deadline_ = nullptr;
  std::int64_t most_steps_ = 0;
  std::int64_t steps_at_poll_ = 0;
};

}  // namespace dsfm
