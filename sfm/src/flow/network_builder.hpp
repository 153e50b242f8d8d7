// Turns the terms' gadgets into a network, scaled to integers by one power of two.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "flow/arc_network.hpp"
#include "model/contraction.hpp"
#include "support/deadline.hpp"

namespace dsfm {

/// How real weights became integers.
struct Scaling {
  double quantum = 1;
  /// No weight was rounded.
  bool exact = false;
  /// The largest weight that an element may be given later.
  double headroom = 0;

  /// Pairs are halved when they come from tables or hyperedges, and tables are made even.
  [[nodiscard]] bool divides(double granularity) const { return 8 * quantum <= granularity; }

  [[nodiscard]] Capacity operator()(double weight) const {
    const double scaled = weight * (1 / quantum);
    return static_cast<Capacity>(scaled + (scaled < 0 ? -0.5 : 0.5));
  }
};

/// The net flow over each of a builder's links, in quanta.
struct Flows {
  /// In place of a link's flow: as much as evens out its two ends.
  static constexpr Capacity evening = std::numeric_limits<Capacity>::min();

  [[nodiscard]] bool empty() const { return links.empty() && stars.empty(); }

  /// The pairs, and then the other links, each as they were added.
  BigVector<Capacity> links;
  /// From each star's pins to its centre.
  BigVector<Capacity> stars;
};

class NetworkBuilder {
 public:
  /// With no states, every element is free. A fixed element gets a node with no arcs, and may be in
  /// no table. The model and the states must outlive this object.
  NetworkBuilder(const Model& model, std::span<const State> states)
      : model_(model), states_(states), gadgets_(model.elements()) {}

  [[nodiscard]] Gadgets& gadgets() { return gadgets_; }

  /// `granularity` divides every weight, or is 0. A weight may later become `growth` times the
  /// largest magnitude.
  [[nodiscard]] Scaling choose_scaling(double granularity, double growth) const;

  /// The network starts with as much of the given flows as fits; any flow is a valid start. They
  /// may be empty, and must be if an element is fixed. With none, and `may_sweep`, the pairs may
  /// get flows that are no multiples of the granularity. Throws std::length_error if the network is
  /// beyond 32-bit indices, and DeadlinePassed.
  [[nodiscard]] ArcNetwork build(const Scaling& scaling, const Flows& start, bool may_sweep,
                                 const convex::Deadline& deadline);
  /// After `build`: how many links to fixed elements went into the element's excess, if those were
  /// rounded.
  [[nodiscard]] std::uint32_t folded_arcs(Element element) const {
    return folded_.empty() ? 0 : folded_[element];
  }
  /// For a network that this object built, with no fixed elements.
  [[nodiscard]] Flows flows_in(const ArcNetwork& network, const Scaling& scaling) const;

 private:
  enum class Mode { plain, with_flows, folding };

  [[nodiscard]] State state_of(NodeId node) const {
    return node < std::ssize(states_) ? states_[node] : State::free;
  }
  /// Before each pair, `announce` is shown two that are still to come.
  template <class Visit, class Announce>
  void for_links(const Visit& visit, const convex::Deadline& deadline,
                 const Announce& announce) const;
  template <class Visit>
  void for_star_links(const Visit& visit) const;
  [[nodiscard]] double gadget_load(bool in_total) const;
  void count_arcs(ArcNetwork& network, const convex::Deadline& deadline) const;
  void fold(NodeId from, NodeId to, double forward, double backward, const Scaling& scaling,
            ArcNetwork& network);
  [[nodiscard]] RawVector<float> swept_flows(const Scaling& scaling, const ArcNetwork& network,
                                             const convex::Deadline& deadline) const;
  template <Mode How>
  void build_arcs(Scaling scaling, const Flows& start, std::span<const float> swept,
                  ArcNetwork& network, const convex::Deadline& deadline);
  void build_tables(const Scaling& scaling, ArcNetwork& network) const;

  const Model& model_;
  std::span<const State> states_;
  Gadgets gadgets_;
  BigVector<std::uint32_t> folded_;
};

}  // namespace dsfm
