// The least cut of an undirected hypergraph, found by merging nodes.
//
// Invariant: the least cut is the best one recorded, or parts no two nodes that have been merged.
// Each round records every node's own cut, and then merges by two rules:
//
// - A node joins a neighbour if their edge holds half its degree (Padberg and Rinaldi): moving it
//   to that side makes no cut worse, unless it was alone on its own.
// - Nodes are taken in turn, always the one with most weight in edges that touch those taken. That
//   weight is at most any cut between the node and the one taken last, so once it reaches the best
//   cut, the two are merged. The last node's always does.
#pragma once

#include <vector>

#include "dsfm/hypergraph.hpp"

namespace dsfm {

class MergingSearch {
 public:
  /// The hypergraph is valid. Its directions play no part.
  explicit MergingSearch(const Hypergraph& hypergraph);

  [[nodiscard]] bool is_finished() const { return graph_.nodes < 2 || best_ == 0; }
  /// Merges at least two nodes, or finishes. The search must not be finished.
  void run_round();
  /// By original node: its side of the best cut. Empty before the first round.
  [[nodiscard]] const std::vector<bool>& sides() const { return sides_; }

 private:
  [[nodiscard]] int leader(int node);
  void unite(int one, int other) { leaders_[leader(one)] = leader(other); }
  void record(const std::vector<bool>& side);
  void unite_heavy_pairs(const std::vector<double>& degrees);
  /// Returns the start of the order that cuts least.
  [[nodiscard]] std::vector<bool> unite_along_order(int start);
  /// Makes `graph_` from the hypergraph, with each united group as one node.
  void merge(const Hypergraph& hypergraph);

  /// It has no loops, no edges of weight 0, and no two edges on one pair.
  Hypergraph graph_;
  /// By original node: the node that it is part of.
  std::vector<int> owners_;
  /// A forest over the nodes, whose trees are to be merged.
  std::vector<int> leaders_;
  double best_;
  std::vector<bool> sides_;
};

}  // namespace dsfm
