// The terms' networks in real numbers, as the families write them and the cut solver reads them.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <stdexcept>
#include <vector>

#include "dsfm/basics.hpp"
#include "model/rows.hpp"

namespace dsfm {

using NodeId = std::int32_t;

/// The most elements of a table that a network can hold.
inline constexpr std::size_t largest_flow_table = 16;

struct Pair {
  std::array<Element, 2> ends;
  double weight;
};

/// The first nodes are the model's elements. A term may add more; its network must equal the term,
/// up to a constant, when those take their cheapest sides. The lists that it refers to must last.
struct Gadgets {
  /// What the node costs when in the set.
  struct Cost {
    NodeId node;
    double cost;
  };
  /// `forward` is paid when only `from` is in the set, and `backward` when only `to` is.
  struct Link {
    NodeId from;
    NodeId to;
    double forward;
    double backward;
  };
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
  /// An infinite weight is a hard constraint.
  struct PairList {
    std::span<const Pair> pairs;
    bool directed;
  };
  /// Term i has the values `values[table_of[i]]`.
  struct TableList {
    const Rows<double>* values = nullptr;
    const Rows<Element>* supports = nullptr;
    std::span<const int> table_of;
  };

  explicit Gadgets(int elements) : nodes(elements) {}

  [[nodiscard]] NodeId add_node() {
    if (nodes >= std::numeric_limits<NodeId>::max() - 2)
      throw std::length_error("the flow network would have too many nodes");
    return nodes++;
  }
  void add_cost(NodeId node, double cost) { costs.push_back({node, cost}); }
  void add_link(NodeId from, NodeId to, double forward, double backward) {
    links.push_back({from, to, forward, backward});
  }
  void add_star(const Star& star) {
    stars.push_back(star);
    star_pins += star.pins.size();
  }

  [[nodiscard]] std::size_t pairs_and_links() const {
    std::size_t count = links.size();
    for (const PairList& list : pair_lists) count += list.pairs.size();
    return count;
  }

  NodeId nodes;
  BigVector<Cost> costs;
  BigVector<Link> links;
  BigVector<Star> stars;
  std::size_t star_pins = 0;
  std::vector<PairList> pair_lists;
  TableList tables;
  /// Some capacity is not a multiple of the problem's granularity.
  bool inexact = false;
};

}  // namespace dsfm
