// Collects the terms' flow forms in real numbers, and scales them to integers by one power of two.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "flow/network.hpp"
#include "model/model.hpp"
#include "support/deadline.hpp"

namespace dsfm {

struct Pair;
class Tables;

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

/// The first nodes are the model's elements. A flow form may add more; it must equal its term, up
/// to a constant, when those take their cheapest sides.
class NetworkBuilder {
 public:
  /// The model, and the pins, pairs and tables that are added, must last until `build`.
  explicit NetworkBuilder(const Model& model);

  [[nodiscard]] NodeId add_node();
  /// What the node costs when in the set.
  void add_cost(NodeId node, double cost) { costs_.push_back({node, cost}); }
  /// `forward` is paid when only `from` is in the set, and `backward` when only `to` is.
  void add_link(NodeId from, NodeId to, double forward, double backward) {
    links_.push_back({from, to, forward, backward});
  }
  /// Links from each pin to one node. A pin's two capacities are multiplied by its weight, or by
  /// the limit if that is less; with no weights, each is 1.
  struct Star {
    NodeId centre;
    std::span<const NodeId> pins;
    std::span<const double> weights;
    double forward;
    double backward;
    double weight_limit;
  };
  void add_star(const Star& star) {
    stars_.push_back(star);
    star_pins_ += star.pins.size();
  }
  /// An infinite weight is a hard constraint.
  void add_pairs(std::span<const Pair> pairs, bool directed) {
    pairs_.push_back({pairs, directed});
  }
  void add_tables(const Tables& tables) { tables_ = &tables; }
  /// Some capacity is not a multiple of the problem's granularity.
  void mark_inexact() { inexact_ = true; }

  /// `granularity` divides every weight, or is 0. `headroom` is a weight that an element may get
  /// later.
  [[nodiscard]] Scaling choose_scaling(double granularity, double headroom) const;
  /// How many entries each list of Flows has for what has been added so far.
  [[nodiscard]] std::size_t links() const;
  [[nodiscard]] std::size_t star_pins() const { return star_pins_; }

  /// The network starts with as much of the given flows as fits; any flow is a valid start. They
  /// may be empty. Throws std::length_error if the network is beyond 32-bit indices, and
  /// DeadlinePassed.
  [[nodiscard]] Network build(const Scaling& scaling, const Flows& start,
                              const convex::Deadline& deadline) const;
  /// For a network that this object built.
  [[nodiscard]] Flows flows_in(const Network& network, const Scaling& scaling) const;

 private:
  struct Cost {
    NodeId node;
    double cost;
  };
  struct Link {
    NodeId from;
    NodeId to;
    double forward;
    double backward;
  };
  struct PairList {
    std::span<const Pair> pairs;
    bool directed;
  };

  template <class Visit>
  void for_links(const Visit& visit) const;
  [[nodiscard]] double gadget_load(bool in_total) const;
  void count_arcs(Network& network) const;
  template <bool WithFlows>
  void build_arcs(Scaling scaling, const Flows& start, Network& network) const;
  void build_tables(const Scaling& scaling, Network& network) const;

  const Model& model_;
  NodeId nodes_;
  BigVector<Cost> costs_;
  BigVector<Link> links_;
  BigVector<Star> stars_;
  std::size_t star_pins_ = 0;
  std::vector<PairList> pairs_;
  const Tables* tables_ = nullptr;
  bool inexact_ = false;
};

}  // namespace dsfm
