#include "models/hypergraph_cut.hpp"

#include <span>
#include <stdexcept>
#include <vector>

namespace dsfm::tools {

void add_edge(Problem& problem, const Hypergraph& hypergraph, std::size_t edge,
              std::span<const Element> pins, Penalty penalty) {
  if (hypergraph.roles.empty()) {
    problem.add_hyperedge(pins, hypergraph.weights[edge], penalty);
    return;
  }
  if (penalty.kind != Penalty::Kind::all_or_nothing) {
    throw std::invalid_argument(
        "--penalty: the hypergraph is directed, and a directed edge is cut all-or-nothing");
  }
  std::vector<Element> tails;
  std::vector<Element> heads;
  for (std::size_t i = 0; i < pins.size(); ++i) {
    const Role role = hypergraph.roles[hypergraph.edges.starts[edge] + i];
    if (role.tail) tails.push_back(pins[i]);
    if (role.head) heads.push_back(pins[i]);
  }
  problem.add_directed_hyperedge(tails, heads, hypergraph.weights[edge]);
}

Problem to_problem(const Hypergraph& hypergraph, Penalty penalty, std::span<const double> unary,
                   std::span<const double> fixed) {
  Problem problem(hypergraph.nodes.size());
  for (std::size_t edge = 0; edge < hypergraph.edges.size(); ++edge) {
    add_edge(problem, hypergraph, edge, hypergraph.edges[edge], penalty);
  }
  if (!unary.empty()) problem.add_modular(unary);
  for (Element node = 0; node < std::ssize(fixed); ++node) {
    if (fixed[node] == 1) problem.include(node);
    if (fixed[node] == 0) problem.exclude(node);
  }
  return problem;
}

}  // namespace dsfm::tools
