#include "generators/boost_flow.hpp"

// GCC mistakes the optional inside Boost's edge iterator for uninitialized.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/boykov_kolmogorov_max_flow.hpp>
#include <boost/graph/push_relabel_max_flow.hpp>

namespace dsfm::generators {
namespace {

using Traits = boost::adjacency_list_traits<boost::vecS, boost::vecS, boost::directedS>;

struct Node {
  double cost = 0;
  boost::default_color_type colour = boost::gray_color;
  long distance = 0;
  Traits::edge_descriptor predecessor;
};

struct Arc {
  double capacity = 0;
  double residual = 0;
  Traits::edge_descriptor reverse;
};

}  // namespace

struct BoostFlow::Network {
  boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, Node, Arc> graph;
};

BoostFlow::BoostFlow(int nodes) : network_(std::make_unique<Network>()) {
  for (int node = 0; node < nodes; ++node) add_node();
}

BoostFlow::~BoostFlow() = default;

int BoostFlow::add_node() { return static_cast<int>(boost::add_vertex(network_->graph)); }

void BoostFlow::add_cost(int node, double cost) { network_->graph[node].cost += cost; }

void BoostFlow::add_edge(int from, int to, double forward, double backward) {
  auto& graph = network_->graph;
  const auto there = boost::add_edge(from, to, Arc{forward, 0, {}}, graph).first;
  graph[there].reverse = boost::add_edge(to, from, Arc{backward, 0, there}, graph).first;
}

double BoostFlow::solve(Method method) {
  auto& graph = network_->graph;
  const int source = add_node();
  const int sink = add_node();
  double offset = 0;
  for (int node = 0; node < source; ++node) {
    const double cost = graph[node].cost;
    if (cost > 0) add_edge(node, sink, cost, 0);
    if (cost < 0) add_edge(source, node, -cost, 0);
    offset += std::min(cost, 0.0);
  }
  if (method == Method::push_relabel) {
    return offset + boost::push_relabel_max_flow(
                        graph, source, sink, get(&Arc::capacity, graph), get(&Arc::residual, graph),
                        get(&Arc::reverse, graph), get(boost::vertex_index, graph));
  }
  return offset + boost::boykov_kolmogorov_max_flow(
                      graph, get(&Arc::capacity, graph), get(&Arc::residual, graph),
                      get(&Arc::reverse, graph), get(&Node::predecessor, graph),
                      get(&Node::colour, graph), get(&Node::distance, graph),
                      get(boost::vertex_index, graph), source, sink);
}

std::vector<int> BoostFlow::source_side() const {
  std::vector<int> side;
  for (int node = 0; node + 2 < static_cast<int>(num_vertices(network_->graph)); ++node) {
    if (network_->graph[node].colour == boost::black_color) side.push_back(node);
  }
  return side;
}

}  // namespace dsfm::generators
