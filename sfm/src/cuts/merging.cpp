#include "cuts/merging.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <queue>
#include <utility>

#include "model/rows.hpp"

namespace dsfm {
namespace {

std::vector<int> each_its_own(int nodes) {
  std::vector<int> numbers(nodes);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

Rows<std::size_t> edges_by_node(const Hypergraph& graph) {
  return Rows<std::size_t>::grouped(graph.nodes, [&](const auto& emit) {
    for (std::size_t edge = 0; edge < graph.edges(); ++edge) {
      for (const int pin : graph.pins_of(edge)) emit(pin, edge);
    }
  });
}

/// Adds one edge for all those on each pair, whose lower node comes first.
void add_summed_pairs(Hypergraph& graph, const std::vector<Edge>& pairs) {
  const auto by_lower = Rows<Edge>::grouped(graph.nodes, [&](const auto& emit) {
    for (const Edge& pair : pairs) emit(pair.from, pair);
  });
  // By higher node: one more than the number of its latest edge.
  std::vector<std::size_t> latest(graph.nodes, 0);
  for (int node = 0; node < graph.nodes; ++node) {
    const std::size_t first = graph.edges();
    for (const Edge& pair : by_lower[node]) {
      if (latest[pair.to] <= first) {
        graph.pins.insert(graph.pins.end(), {pair.from, pair.to});
        graph.starts.push_back(graph.pins.size());
        graph.weights.push_back(0);
        latest[pair.to] = graph.edges();
      }
      graph.weights[latest[pair.to] - 1] += pair.weight;
    }
  }
}

}  // namespace

MergingSearch::MergingSearch(const Hypergraph& hypergraph)
    : owners_(each_its_own(hypergraph.nodes)), leaders_(owners_), best_(HUGE_VAL) {
  for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
    if (!std::isinf(hypergraph.weight_of(edge))) continue;
    for (const int pin : hypergraph.pins_of(edge)) unite(pin, hypergraph.pins_of(edge)[0]);
  }
  merge(hypergraph);
}

int MergingSearch::leader(int node) {
  while (leaders_[node] != node) node = leaders_[node] = leaders_[leaders_[node]];
  return node;
}

void MergingSearch::run_round() {
  std::vector<double> degrees(graph_.nodes, 0.0);
  for (std::size_t edge = 0; edge < graph_.edges(); ++edge) {
    for (const int pin : graph_.pins_of(edge)) degrees[pin] += graph_.weights[edge];
  }
  std::vector<bool> lightest(graph_.nodes, false);
  lightest[std::ranges::min_element(degrees) - degrees.begin()] = true;
  record(lightest);
  if (is_finished()) return;
  unite_heavy_pairs(degrees);
  record(unite_along_order(static_cast<int>(std::ranges::max_element(degrees) - degrees.begin())));
  merge(std::exchange(graph_, {}));
}

void MergingSearch::record(const std::vector<bool>& side) {
  double value = 0;
  for (std::size_t edge = 0; edge < graph_.edges(); ++edge) {
    const auto pins = graph_.pins_of(edge);
    if (std::ranges::any_of(pins, [&](int pin) { return side[pin] != side[pins[0]]; }))
      value += graph_.weights[edge];
  }
  if (value >= best_) return;
  best_ = value;
  sides_.resize(owners_.size());
  for (std::size_t node = 0; node < owners_.size(); ++node) sides_[node] = side[owners_[node]];
}

/// A node follows only one neighbour, so that the moves can be made one after another.
void MergingSearch::unite_heavy_pairs(const std::vector<double>& degrees) {
  std::vector<bool> follows(graph_.nodes, false);
  for (std::size_t edge = 0; edge < graph_.edges(); ++edge) {
    const auto pins = graph_.pins_of(edge);
    if (pins.size() != 2) continue;
    for (const int node : pins) {
      if (follows[node] || 2 * graph_.weights[edge] < degrees[node] ||
          leader(pins[0]) == leader(pins[1]))
        continue;
      follows[node] = true;
      unite(pins[0], pins[1]);
    }
  }
}

std::vector<bool> MergingSearch::unite_along_order(int start) {
  const Rows<std::size_t> edges_at = edges_by_node(graph_);
  std::vector<bool> is_taken(graph_.nodes, false);
  std::vector<double> attachments(graph_.nodes, 0.0);
  std::vector<std::uint32_t> taken_pins(graph_.edges(), 0);
  std::priority_queue<std::pair<double, int>> queue;
  std::vector<int> order;
  // This running sum loses digits, so it only picks a cut, which `record` then weighs.
  double cut = 0;
  std::pair<double, std::size_t> least{HUGE_VAL, 1};
  for (queue.emplace(0, start); !queue.empty();) {
    const int node = queue.top().second;
    queue.pop();
    if (is_taken[node]) continue;
    is_taken[node] = true;
    order.push_back(node);
    for (const std::size_t edge : edges_at[node]) {
      const double weight = graph_.weights[edge];
      if (++taken_pins[edge] == graph_.pins_of(edge).size()) cut -= weight;
      if (taken_pins[edge] > 1) continue;
      cut += weight;
      for (const int pin : graph_.pins_of(edge)) {
        if (pin == node) continue;
        queue.emplace(attachments[pin] += weight, pin);
        if (attachments[pin] >= best_) unite(pin, node);
      }
    }
    if (std::ssize(order) < graph_.nodes) least = std::min(least, std::pair(cut, order.size()));
  }
  if (std::ssize(order) < graph_.nodes) return is_taken;
  // Rounding may have left the last node's attachment just below its degree.
  unite(order.back(), order[order.size() - 2]);
  for (std::size_t i = least.second; i < order.size(); ++i) is_taken[order[i]] = false;
  return is_taken;
}

void MergingSearch::merge(const Hypergraph& hypergraph) {
  std::vector<int> numbers(hypergraph.nodes);
  for (int node = 0; node < hypergraph.nodes; ++node) {
    if (leader(node) == node) numbers[node] = graph_.nodes++;
  }
  for (int node = 0; node < hypergraph.nodes; ++node) numbers[node] = numbers[leader(node)];
  for (int& owner : owners_) owner = numbers[owner];
  leaders_ = each_its_own(graph_.nodes);

  std::vector<Edge> pairs;
  std::vector<int> pins;
  for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
    const double weight = hypergraph.weight_of(edge);
    pins.clear();
    for (const int pin : hypergraph.pins_of(edge)) pins.push_back(numbers[pin]);
    std::ranges::sort(pins);
    pins.erase(std::unique(pins.begin(), pins.end()), pins.end());
    if (pins.size() < 2 || weight == 0) continue;
    if (pins.size() == 2) {
      pairs.push_back({pins[0], pins[1], weight});
      continue;
    }
    graph_.pins.insert(graph_.pins.end(), pins.begin(), pins.end());
    graph_.starts.push_back(graph_.pins.size());
    graph_.weights.push_back(weight);
  }
  add_summed_pairs(graph_, pairs);
}

}  // namespace dsfm
