#include "benchmarks/peers.hpp"

#include <maxflow.h>

#include <algorithm>

#include "generators/boost_flow.hpp"

namespace dsfm::bench {
namespace {

constexpr double huge = 1e9;

/// libmaxflow behind BoostFlow's interface. It is told the network's size, so that it never grows.
class Libmaxflow {
 public:
  Libmaxflow(int nodes, int extra_nodes, int edges) : graph_(nodes + extra_nodes, edges) {
    graph_.add_node(nodes);
  }

  int add_node() { return graph_.add_node(); }
  void add_cost(int node, double cost) {
    graph_.add_tweights(node, std::max(-cost, 0.0), std::max(cost, 0.0));
    offset_ += std::min(cost, 0.0);
  }
  void add_edge(int from, int to, double forward, double backward) {
    graph_.add_edge(from, to, forward, backward);
  }
  bool in_set(int node) {
    return graph_.what_segment(node, maxflow::Graph_DDD::SINK) == maxflow::Graph_DDD::SOURCE;
  }
  double solve() { return offset_ + graph_.maxflow(); }

 private:
  maxflow::Graph_DDD graph_;
  double offset_ = 0;
};

template <class Build>
double solve_with(Peer peer, int nodes, int extra_nodes, int edges, const Build& build) {
  const auto run = [&](auto&& network) {
    const double constant = build(network);
    return constant + network.solve();
  };
  return peer == Peer::boost ? run(generators::BoostFlow(nodes))
                             : run(Libmaxflow(nodes, extra_nodes, edges));
}

/// Calls visit(pins, b, weight) for each truncation of each edge.
template <class Visit>
void for_truncations(const HypergraphCase& problem, const Visit& visit) {
  for (std::size_t edge = 0; edge < problem.hypergraph.edges(); ++edge) {
    const auto pins = problem.hypergraph.pins_of(edge);
    const auto k = static_cast<int>(pins.size());
    const int last = std::min(k / 2, problem.penalty.kind == Penalty::Kind::all_or_nothing ? 1 : k);
    for (int b = 1; b <= last; ++b) {
      const double next = problem.penalty(std::min(b + 1, k / 2), k);
      const double drop = 2 * problem.penalty(b, k) - problem.penalty(b - 1, k) - next;
      if (drop > 0) visit(pins, b, drop * problem.hypergraph.weights[edge]);
    }
  }
}

}  // namespace

double peer_hypercut(Peer peer, const HypergraphCase& problem) {
  int extra_nodes = 0;
  int edges = 0;
  for_truncations(problem, [&](std::span<const int> pins, int, double) {
    extra_nodes += 2;
    edges += 2 * static_cast<int>(pins.size()) + 1;
  });
  return solve_with(peer, problem.hypergraph.nodes, extra_nodes, edges, [&](auto& network) {
    for_truncations(problem, [&](std::span<const int> pins, int b, double weight) {
      const int entry = network.add_node();
      const int exit = network.add_node();
      network.add_edge(entry, exit, b * weight, 0);
      for (const int pin : pins) {
        network.add_edge(pin, entry, weight, 0);
        network.add_edge(exit, pin, weight, 0);
      }
    });
    for (int v = 0; v < std::ssize(problem.unary); ++v) network.add_cost(v, problem.unary[v]);
    for (int v = 0; v < std::ssize(problem.fixed); ++v) {
      if (problem.fixed[v] >= 0) network.add_cost(v, problem.fixed[v] == 1 ? -huge : huge);
    }
    return huge * static_cast<double>(std::ranges::count(problem.fixed, 1));
  });
}

double peer_cover(Peer peer, const io::NamedLists& sets, double reward) {
  const int items = sets.names.size();
  const auto count = static_cast<int>(sets.lists.size());
  return solve_with(peer, items + count, 0, static_cast<int>(sets.lists.members.size()),
                    [&](auto& network) {
                      for (int item = 0; item < items; ++item) network.add_cost(item, 1);
                      for (int set = 0; set < count; ++set) {
                        network.add_cost(items + set, -reward);
                        for (const int item : sets.lists[set])
                          network.add_edge(items + set, item, huge, 0);
                      }
                      return 0.0;
                    });
}

double peer_grid(Peer peer, const io::GridArrays& arrays, double smoothness) {
  const int height = arrays.shape[0];
  const int width = arrays.shape[1];
  return solve_with(peer, height * width, 0, 2 * height * width, [&](auto& network) {
    for (int row = 0, pixel = 0; row < height; ++row) {
      for (int column = 0; column < width; ++column, ++pixel) {
        const auto join = [&](int other, double weight) {
          network.add_edge(pixel, other, smoothness * weight, smoothness * weight);
        };
        network.add_cost(pixel, arrays.unary.values[pixel]);
        if (column + 1 < width) join(pixel + 1, arrays.weights[1][pixel - row]);
        if (row + 1 < height) join(pixel + width, arrays.weights[0][pixel]);
      }
    }
    return 0.0;
  });
}

double libmaxflow_cut(std::span<const double> unary, std::span<const Edge> edges,
                      Direction direction, std::vector<Element>* set) {
  Libmaxflow network(static_cast<int>(unary.size()), 0, static_cast<int>(edges.size()));
  for (int v = 0; v < std::ssize(unary); ++v) network.add_cost(v, unary[v]);
  for (const auto& [from, to, weight] : edges)
    network.add_edge(from, to, weight, direction == Direction::directed ? 0 : weight);
  const double minimum = network.solve();
  for (int v = 0; v < std::ssize(unary) && set != nullptr; ++v) {
    if (network.in_set(v)) set->push_back(v);
  }
  return minimum;
}

}  // namespace dsfm::bench
