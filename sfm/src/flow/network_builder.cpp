#include "flow/network_builder.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "families/pairs.hpp"
#include "families/tables.hpp"
#include "model/table.hpp"

namespace dsfm {
namespace {

void check_size(std::size_t count, std::size_t limit, const char* what) {
  if (count >= limit)
    throw std::length_error(std::string("the flow network would have too many ") + what);
}

double weight_of(const NetworkBuilder::Star& star, std::size_t pin) {
  return star.weights.empty() ? 1 : std::min(star.weights[pin], star.weight_limit);
}

void even_out(Network& network, std::uint32_t arc) {
  Capacity& tail = network.nodes[network.arcs[network.arcs[arc].reverse].head].excess;
  Capacity& head = network.nodes[network.arcs[arc].head].excess;
  const Capacity amount = std::min({tail, -head, network.arcs[arc].residual});
  if (amount <= 0) return;
  network.push(arc, amount);
  tail -= amount;
  head += amount;
}

/// Rounds to even numbers, and then restores the submodularity that rounding may have cost.
std::vector<Capacity> integer_table(std::span<const double> table, const Scaling& scaling) {
  std::vector<Capacity> values;
  values.reserve(table.size());
  for (const double entry : table)
    values.push_back(2 * (scaling(entry / 2) - scaling(table[0] / 2)));
  if (scaling.exact) return values;

  const int arity = std::countr_zero(table.size());
  Capacity breach = 0;
  for_second_differences<Capacity>(values, [&](unsigned, int, int, Capacity difference) {
    breach = std::max(breach, difference);
  });
  for (unsigned set = 0; set < values.size(); ++set) {
    values[set] += (breach + 3) / 4 * 2 * std::popcount(set) * (arity - std::popcount(set));
  }
  return values;
}

}  // namespace

NetworkBuilder::NetworkBuilder(const Model& model) : model_(model), nodes_(model.elements()) {}

NodeId NetworkBuilder::add_node() {
  check_size(nodes_ + 2, std::numeric_limits<NodeId>::max(), "nodes");
  return nodes_++;
}

std::size_t NetworkBuilder::links() const {
  std::size_t count = links_.size();
  for (const PairList& list : pairs_) count += list.pairs.size();
  return count;
}

/// The sum of the flow forms' capacities at the busiest node, or at all nodes.
double NetworkBuilder::gadget_load(bool in_total) const {
  BigVector<double> loads(links_.empty() && costs_.empty() && stars_.empty() ? 0 : nodes_, 0.0);
  for (const auto& [node, cost] : costs_) loads[node] += std::abs(cost);
  for (const auto& [from, to, forward, backward] : links_) {
    loads[from] += forward + backward;
    loads[to] += forward + backward;
  }
  for (const Star& star : stars_) {
    double total = 0;
    for (std::size_t j = 0; j < star.pins.size(); ++j) {
      const double load = (star.forward + star.backward) * weight_of(star, j);
      loads[star.pins[j]] += load;
      total += load;
    }
    loads[star.centre] += total;
  }
  return in_total ? std::reduce(loads.begin(), loads.end()) : largest_magnitude(loads);
}

Scaling NetworkBuilder::choose_scaling(double granularity, double headroom) const {
  // An element's magnitude bounds its weight and its pairs. It bounds a table's slacks, which are
  // sums over its pins, to within a factor that the margin covers.
  const double margin = tables_ != nullptr ? 64 : 2;
  const double on_elements = margin * largest_magnitude(model_.magnitudes) + headroom;
  const bool in_total = model_.find<Implications>() != nullptr;
  const double load = on_elements * (in_total ? model_.elements() : 1) + gadget_load(in_total);

  constexpr double least_load = 1e-280;  // Keeps the quantum a normal number.
  const double quantum =
      std::ldexp(4.0, std::ilogb(std::max(load, least_load))) / Network::most_load;
  Scaling scaling{.quantum = quantum, .headroom = on_elements};
  scaling.exact = !inexact_ && scaling.divides(granularity);
  return scaling;
}

template <class Visit>
void NetworkBuilder::for_links(const Visit& visit) const {
  for (const auto& [pairs, directed] : pairs_) {
    for (const auto& [ends, weight] : pairs) visit(ends[0], ends[1], weight, directed ? 0 : weight);
  }
  for (const auto& [from, to, forward, backward] : links_) visit(from, to, forward, backward);
}

/// Leaves each node's first arc in the entry after its own, which filling the arcs moves along.
void NetworkBuilder::count_arcs(Network& network) const {
  check_size(links() + star_pins_, std::size_t{1} << 30U, "arcs");
  network.first_arcs.assign(nodes_ + 2, 0);
  std::uint32_t* const degrees = network.first_arcs.data() + 2;
  for_links([&](NodeId from, NodeId to, double, double) {
    ++degrees[from];
    ++degrees[to];
  });
  for (const Star& star : stars_) {
    degrees[star.centre] += star.pins.size();
    for (const NodeId pin : star.pins) ++degrees[pin];
  }
  std::partial_sum(degrees, degrees + nodes_, degrees);
}

template <bool WithFlows>
void NetworkBuilder::build_arcs(Scaling scaling, const Flows& start, Network& network) const {
  std::uint32_t* const next = network.first_arcs.data() + 1;
  Arc* const arcs = network.arcs.data();
  Node* const nodes = network.nodes.data();
  std::vector<std::uint32_t> to_even_out;
  const Capacity* flows = start.links.data();
  const auto join = [&](NodeId from, NodeId to, Capacity there, Capacity back) {
    const std::uint32_t out = next[from]++;
    const std::uint32_t in = next[to]++;
    if constexpr (WithFlows) {
      const Capacity wanted = *flows++;
      if (wanted == Flows::evening) to_even_out.push_back(out);
      const Capacity flow = wanted == Flows::evening ? 0 : std::clamp(wanted, -back, there);
      there -= flow;
      back += flow;
      nodes[from].excess -= flow;
      nodes[to].excess += flow;
    }
    arcs[out] = {there, to, in, back > 0 ? 1U : 0U};
    arcs[in] = {back, from, out, there > 0 ? 1U : 0U};
  };
  for_links([&](NodeId from, NodeId to, double forward, double backward) {
    join(from, to, std::isinf(forward) ? Network::unbounded : scaling(forward), scaling(backward));
  });
  flows = start.stars.data();
  for (const Star& star : stars_) {
    for (std::size_t j = 0; j < star.pins.size(); ++j) {
      const double weight = weight_of(star, j);
      join(star.pins[j], star.centre, scaling(weight * star.forward),
           scaling(weight * star.backward));
    }
  }
  for (const std::uint32_t arc : to_even_out) even_out(network, arc);
}

void NetworkBuilder::build_tables(const Scaling& scaling, Network& network) const {
  check_size(tables_->tables().size(), Exchanges::most_tables, "distinct tables");
  check_size(tables_->pins(), std::size_t{1} << 31U, "table pins");
  for (std::size_t t = 0; t < tables_->tables().size(); ++t) {
    network.tables.add_table(integer_table(tables_->tables()[t], scaling));
  }
  network.tables.reserve(tables_->pins());
  for (std::size_t term = 0; term < tables_->size(); ++term) {
    for (const Exchanges::Pin& pin :
         network.tables.add_term(tables_->table_of(term), tables_->support(term))) {
      network.nodes[pin.node].excess -= pin.flow;
    }
  }
  network.tables.connect(nodes_);
}

Network NetworkBuilder::build(const Scaling& scaling, const Flows& start,
                              const convex::Deadline& deadline) const {
  deadline.check();
  Network network;
  network.nodes.assign(nodes_, {});
  for (Element v = 0; v < model_.elements(); ++v)
    network.nodes[v].excess = -scaling(model_.modular[v]);
  for (const auto& [node, cost] : costs_) network.nodes[node].excess -= scaling(cost);
  deadline.check();
  count_arcs(network);
  deadline.check();
  network.arcs.resize(network.first_arcs.back());
  deadline.check();
  if (start.empty()) {
    build_arcs<false>(scaling, start, network);
  } else {
    assert(start.links.size() == links() && start.stars.size() == star_pins_);
    build_arcs<true>(scaling, start, network);
  }
  deadline.check();
  if (tables_ != nullptr) build_tables(scaling, network);
  return network;
}

Flows NetworkBuilder::flows_in(const Network& network, const Scaling& scaling) const {
  Flows flows;
  flows.links.reserve(links());
  flows.stars.reserve(star_pins_);
  // Each node's arcs come in the order that they were made in.
  BigVector<std::uint32_t> next = network.first_arcs;
  for_links([&](NodeId from, NodeId to, double, double backward) {
    ++next[from];
    flows.links.push_back(network.arcs[next[to]++].residual - scaling(backward));
  });
  for (const Star& star : stars_) {
    for (std::size_t j = 0; j < star.pins.size(); ++j) {
      flows.stars.push_back(network.arcs[next[star.centre]++].residual -
                            scaling(weight_of(star, j) * star.backward));
    }
  }
  return flows;
}

}  // namespace dsfm
