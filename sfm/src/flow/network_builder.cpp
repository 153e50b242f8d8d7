#include "flow/network_builder.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "families/pairs.hpp"
#include "flow/pair_sweeps.hpp"
#include "model/table.hpp"
#include "platform/compiler.hpp"
#include "platform/vectors.hpp"

namespace dsfm {
namespace {

/// In pairs: how far ahead of its use memory is asked for.
constexpr std::size_t pairs_ahead = 16;
constexpr auto unannounced = [](const Pair&, const Pair&) {};

void check_size(std::size_t count, std::size_t limit, const char* what) {
  if (count >= limit)
    throw std::length_error(std::string("the flow network would have too many ") + what);
}

double weight_of(const Gadgets::Star& star, std::size_t pin) {
  return star.weights.empty() ? 1 : std::min(star.weights[pin], star.weight_limit);
}

void even_out(ArcNetwork& network, std::uint32_t arc) {
  Capacity& tail = network.excess(network.arcs[network.arcs[arc].reverse].head);
  Capacity& head = network.excess(network.arcs[arc].head);
  const Capacity amount = std::min({tail, -head, network.arcs[arc].residual});
  if (amount <= 0) return;
  network.move_along(arc, amount);
  tail -= amount;
  head += amount;
}

/// A float may fall just short of a capacity, and must fill it all the same.
Capacity swept_flow(float rough, Capacity capacity) {
  const auto flow = static_cast<Capacity>(rough);
  return std::abs(rough) < static_cast<float>(capacity) * (1 - 0x1p-22F) ? flow : 2 * flow;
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

/// The sum of the flow forms' capacities at the busiest node, or at all nodes.
double NetworkBuilder::gadget_load(bool in_total) const {
  BigVector<double> loads(gadgets_.links.empty() && gadgets_.costs.empty() && gadgets_.stars.empty()
                              ? 0
                              : gadgets_.nodes,
                          0.0);
  for (const auto& [node, cost] : gadgets_.costs) loads[node] += std::abs(cost);
  for (const auto& [from, to, forward, backward] : gadgets_.links) {
    loads[from] += forward + backward;
    loads[to] += forward + backward;
  }
  for (const Gadgets::Star& star : gadgets_.stars) {
    double total = 0;
    for (std::size_t j = 0; j < star.pins.size(); ++j) {
      const double load = (star.forward + star.backward) * weight_of(star, j);
      loads[star.pins[j]] += load;
      total += load;
    }
    loads[star.centre] += total;
  }
  return in_total ? std::accumulate(loads.begin(), loads.end(), 0.0) : largest_magnitude(loads);
}

Scaling NetworkBuilder::choose_scaling(double granularity, double growth) const {
  // An element's magnitude bounds its weight and its pairs. It bounds a table's slacks, which are
  // sums over its pins, to within a factor that the margin covers.
  const double margin = gadgets_.tables.values != nullptr ? 64 : 2;
  double largest = 0;
  for (Element v = 0; v < model_.elements(); ++v)
    largest = std::max(largest, state_of(v) == State::free ? model_.magnitudes[v] : 0);
  const double on_elements = (margin + growth) * largest;
  const bool in_total = model_.find<Implications>() != nullptr;
  const double load = on_elements * (in_total ? model_.elements() : 1) + gadget_load(in_total);

  constexpr double least_load = 1e-280;  // Keeps the quantum a normal number.
  const double quantum =
      std::ldexp(4.0, std::ilogb(std::max(load, least_load))) / ArcNetwork::most_load;
  Scaling scaling{.quantum = quantum, .headroom = on_elements};
  scaling.exact = !gadgets_.inexact && scaling.divides(granularity);
  return scaling;
}

template <class Visit, class Announce>
void NetworkBuilder::for_links(const Visit& visit, const convex::Deadline& deadline,
                               const Announce& announce) const {
  constexpr std::size_t run_length = 1U << 16U;
  for (const auto& [pairs, directed] : gadgets_.pair_lists) {
    for (std::size_t first = 0; first < pairs.size(); first += run_length) {
      deadline.check();
      for (std::size_t j = first; j < std::min(first + run_length, pairs.size()); ++j) {
        if (j + 2 * pairs_ahead < pairs.size())
          announce(pairs[j + pairs_ahead], pairs[j + 2 * pairs_ahead]);
        const auto& [ends, weight] = pairs[j];
        visit(ends[0], ends[1], weight, directed ? 0 : weight);
      }
    }
  }
  for (const auto& [from, to, forward, backward] : gadgets_.links)
    visit(from, to, forward, backward);
}

template <class Visit>
void NetworkBuilder::for_star_links(const Visit& visit) const {
  for (const Gadgets::Star& star : gadgets_.stars) {
    for (std::size_t j = 0; j < star.pins.size(); ++j) {
      const double weight = weight_of(star, j);
      visit(star.pins[j], star.centre, weight * star.forward, weight * star.backward);
    }
  }
}

/// Leaves each node's first arc in the entry after its own, which filling the arcs moves along.
void NetworkBuilder::count_arcs(ArcNetwork& network, const convex::Deadline& deadline) const {
  check_size(gadgets_.pairs_and_links() + gadgets_.star_pins, std::size_t{1} << 30U, "arcs");
  network.first_arcs.assign(gadgets_.nodes + 2, 0);
  std::uint32_t* const degrees = network.first_arcs.data() + 2;
  const auto count = [&](NodeId from, NodeId to, double, double) {
    const std::uint32_t arcs = state_of(from) == State::free && state_of(to) == State::free ? 1 : 0;
    degrees[from] += arcs;
    degrees[to] += arcs;
  };
  for_links(count, deadline, unannounced);
  for_star_links(count);
  std::partial_sum(degrees, degrees + gadgets_.nodes, degrees);
}

/// A link to an element that is in the set is paid if the free end stays out, and the reverse.
void NetworkBuilder::fold(NodeId from, NodeId to, double forward, double backward,
                          const Scaling& scaling, ArcNetwork& network) {
  if (state_of(from) != State::free) {
    std::swap(from, to);
    std::swap(forward, backward);
  }
  if (state_of(from) != State::free) return;
  network.excess(from) += state_of(to) == State::in ? scaling(backward) : -scaling(forward);
  if (from < std::ssize(folded_)) ++folded_[from];
}

/// A fixed element is one whose excess no flow can change.
RawVector<float> NetworkBuilder::swept_flows(const Scaling& scaling, const ArcNetwork& network,
                                             const convex::Deadline& deadline) const {
  constexpr float endless = 0x1p100F;
  const std::size_t pairs = gadgets_.pairs_and_links() - gadgets_.links.size();
  // Sweeps only slow down the networks of hyperedges, and a small one needs none.
  constexpr std::size_t fewest_swept = 256;
  if (pairs < std::max(fewest_swept, gadgets_.links.size() + gadgets_.star_pins)) return {};
  RawVector<float> excesses(model_.elements());
  std::size_t weighted = 0;
  for (Element v = 0; v < model_.elements(); ++v) {
    weighted += network.excess(v) != 0 ? 1 : 0;
    excesses[v] = state_of(v) == State::free ? static_cast<float>(network.excess(v))
                  : state_of(v) == State::in ? endless
                                             : -endless;
  }
  // Where there are only seeds, spreading them makes many small roots of a few large ones.
  if (2 * weighted < excesses.size()) return {};
  return sweep_pairs(gadgets_.pair_lists, 1 / scaling.quantum, excesses, deadline);
}

template <NetworkBuilder::Mode How>
DSFM_INLINE_CALLS void NetworkBuilder::build_arcs(Scaling scaling, const Flows& start,
                                                  std::span<const float> swept, ArcNetwork& network,
                                                  const convex::Deadline& deadline) {
  std::uint32_t* const next = network.first_arcs.data() + 1;
  Arc* const arcs = network.arcs.data();
  std::vector<std::uint32_t> to_even_out;
  const Capacity* flows = start.links.data();
  const float* next_swept = swept.data();
  const auto join = [&](NodeId from, NodeId to, double forward, double backward) {
    const bool is_swept = next_swept != swept.data() + swept.size();
    const float rough = is_swept ? *next_swept++ : 0;
    if (How == Mode::folding && (state_of(from) != State::free || state_of(to) != State::free))
      return fold(from, to, forward, backward, scaling, network);
    Capacity there = std::isinf(forward) ? ArcNetwork::unbounded : scaling(forward);
    Capacity back = scaling(backward);
    const std::uint32_t out = next[from]++;
    const std::uint32_t in = next[to]++;
    if (How == Mode::with_flows || is_swept) {
      const Capacity given = How == Mode::with_flows ? *flows++ : swept_flow(rough, there);
      const bool evens_out = How == Mode::with_flows && given == Flows::evening;
      if (evens_out) to_even_out.push_back(out);
      const Capacity wanted = evens_out ? 0 : given;
      const Capacity flow = platform::least(platform::greatest(wanted, -back), there);
      there -= flow;
      back += flow;
      network.excess(from) -= flow;
      network.excess(to) += flow;
    }
    arcs[out] = {there, to, in, static_cast<std::uint32_t>(back > 0)};
    arcs[in] = {back, from, out, static_cast<std::uint32_t>(there > 0)};
  };
  for_links(join, deadline, [&](const Pair& soon, const Pair& later) {
    for (const int end : {0, 1}) {
      platform::prefetch(arcs + next[soon.ends[end]]);
      platform::prefetch(next + later.ends[end]);
      platform::prefetch(&network.excess(later.ends[end]));
    }
  });
  flows = start.stars.data();
  for_star_links(join);
  for (const std::uint32_t arc : to_even_out) even_out(network, arc);
}

void NetworkBuilder::build_tables(const Scaling& scaling, ArcNetwork& network) const {
  const auto& [values, supports, table_of] = gadgets_.tables;
  check_size(values->size(), Exchanges::most_tables, "distinct tables");
  check_size(supports->items().size(), std::size_t{1} << 31U, "table pins");
  for (std::size_t t = 0; t < values->size(); ++t)
    network.tables.add_table(integer_table((*values)[t], scaling));
  network.tables.reserve(supports->items().size());
  for (std::size_t term = 0; term < table_of.size(); ++term) {
    for (const Exchanges::Pin& pin : network.tables.add_term(table_of[term], (*supports)[term]))
      network.excess(pin.node) -= pin.flow;
  }
  network.tables.connect(gadgets_.nodes);
}

ArcNetwork NetworkBuilder::build(const Scaling& scaling, const Flows& start, bool may_sweep,
                                 const convex::Deadline& deadline) {
  deadline.check();
  ArcNetwork network(gadgets_.nodes);
  const auto add_cost = [&](NodeId node, double cost) {
    if (state_of(node) == State::free) network.excess(node) -= scaling(cost);
  };
  for (Element v = 0; v < model_.elements(); ++v) add_cost(v, model_.modular[v]);
  for (const auto& [node, cost] : gadgets_.costs) add_cost(node, cost);
  RawVector<float> swept;
  if (may_sweep && start.empty()) swept = swept_flows(scaling, network, deadline);
  deadline.check();
  count_arcs(network, deadline);
  network.arcs.resize(network.first_arcs.back());
  if (!states_.empty()) {
    folded_.assign(scaling.exact ? 0 : states_.size(), 0);
    build_arcs<Mode::folding>(scaling, start, swept, network, deadline);
  } else if (start.empty()) {
    build_arcs<Mode::plain>(scaling, start, swept, network, deadline);
  } else {
    assert(start.links.size() == gadgets_.pairs_and_links() &&
           start.stars.size() == gadgets_.star_pins);
    build_arcs<Mode::with_flows>(scaling, start, swept, network, deadline);
  }
  deadline.check();
  if (gadgets_.tables.values != nullptr) build_tables(scaling, network);
  return network;
}

Flows NetworkBuilder::flows_in(const ArcNetwork& network, const Scaling& scaling) const {
  Flows flows;
  flows.links.reserve(gadgets_.pairs_and_links());
  flows.stars.reserve(gadgets_.star_pins);
  // Each node's arcs come in the order that they were made in.
  BigVector<std::uint32_t> next = network.first_arcs;
  for_links(
      [&](NodeId from, NodeId to, double, double backward) {
        ++next[from];
        flows.links.push_back(network.arcs[next[to]++].residual - scaling(backward));
      },
      convex::Deadline(), unannounced);
  for_star_links([&](NodeId, NodeId centre, double, double backward) {
    flows.stars.push_back(network.arcs[next[centre]++].residual - scaling(backward));
  });
  return flows;
}

}  // namespace dsfm
