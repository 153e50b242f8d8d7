// Chooses among the methods of maximum flow, by counted work.
//
// The search of max_flow.hpp is the fastest where the evidence is local, and it always has the last
// word, since its forests give the cut and serve the next solve. Where flow has far to go, a method
// that moves excess in bulk takes over the flow in between: sweeps with momentum on a grid whose
// evidence is dense, and pseudoflow on any network.
#pragma once

#include <optional>

#include "flow/cut.hpp"
#include "flow/max_flow.hpp"

namespace dsfm {

template <class Network>
class FlowSearch {
 public:
  using Capacity = typename Network::Capacity;

  /// Gives a grid its first flow. The network and the settings must outlive this object.
  FlowSearch(Network& network, const CutSettings& settings, const Limits& limits);

  /// These are as MaxFlow has them, for the side that the settings name.
  void add_excess(NodeId node, Capacity amount) { search_->add_excess(node, amount); }
  void add_tiny_excess(NodeId node, Capacity amount) { search_->add_tiny_excess(node, amount); }
  bool solve(const Limits& limits);
  [[nodiscard]] bool in_set(NodeId node) const { return search_->in_set(node, settings_.side); }

 private:
  enum class Method { momentum, pseudoflow };

  /// Returns false if the deadline has passed, or the next method is likely to be faster.
  bool search_until(Method next, const convex::Deadline& deadline);
  void flow_with_momentum(const Limits& limits);
  void flow_by_pseudoflow(const convex::Deadline& deadline);

  Network& network_;
  const CutSettings& settings_;
  std::optional<MaxFlow<Network>> search_;
  bool suits_momentum_ = false;
  /// Momentum has been used, and the search has not been solved since.
  bool has_had_momentum_ = false;
};

}  // namespace dsfm
