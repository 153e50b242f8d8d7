// The least cut among those that have node 0 on the side of the tails.
//
// The nodes join a set of sources one at a time. The least such cut parts the first node that is
// not on node 0's side from all those before it, so it is enough to find, for each node in turn,
// the greatest flow to it from the sources (Hao and Orlin). Two things keep that local. A flow is
// given up once it reaches the best cut so far. And it is left in place: it ends at what is now a
// source, so it adds nothing across a later cut, and the next node's paths can take it over.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "dsfm/hypergraph.hpp"

namespace dsfm {

class CutSweep {
 public:
  /// The hypergraph is valid. With `is_reversed`, heads are taken as tails and tails as heads. Only
  /// cuts below `bound` are looked for.
  CutSweep(const Hypergraph& hypergraph, bool is_reversed, double bound);

  /// Asks `may_go_on` now and then, once there is a finite bound. Returns whether it finished.
  bool run(const std::function<bool()>& may_go_on);

  /// The bound, or the flow across the best cut below it.
  [[nodiscard]] double best() const { return best_; }
  /// That cut's side without node 0, in no order. Empty if none was found.
  [[nodiscard]] const std::vector<Element>& far_side() const { return far_side_; }

 private:
  /// Kept at the node that it enters.
  struct Arc {
    int from;
    std::size_t reverse;
    double room;
  };

  [[nodiscard]] std::vector<int> nodes_in_turn() const;
  void make_source(int node);
  /// Searches backwards from the sink, and sends up to `wanted` along the shortest paths that it
  /// meets. Returns how much. If that is 0, `reached_` is all that can still send to the sink.
  double send_to(int sink, double wanted);
  /// From a source along the arc, which enters the node, and on to the sink.
  double augment(std::size_t arc, int node, double wanted);

  int nodes_;
  double best_;
  /// An edge of more than two pins is an arc between two nodes of its own, which follow the others.
  std::vector<std::size_t> starts_;
  std::vector<Arc> arcs_;
  std::vector<bool> is_source_;
  /// By node: the last search that reached it, and its arc towards that search's sink.
  std::vector<std::uint64_t> searches_;
  std::vector<std::size_t> onward_;
  std::uint64_t search_ = 0;
  std::vector<int> reached_;
  std::vector<Element> far_side_;
};

}  // namespace dsfm
