#include "benchmarks/public_problems.hpp"

#include <numeric>
#include <utility>

#include "io/graphs/column.hpp"

namespace dsfm::bench {

io::GridArrays read_smallplant(const Context& context, const std::string& regions) {
  const auto path = [&](const std::string& part) {
    return context.path("grids/smallplant-" + part + ".npy");
  };
  return io::read_grid_arrays({.unary = path("unary"),
                               .weights = {path("down"), path("right")},
                               .regions = regions.empty() ? "" : path("regions" + regions)});
}

HypergraphCase read_hypergraph_case(const Context& context, const std::string& file,
                                    const std::string& column, const std::string& penalty) {
  const auto path = [&](const std::string& name) { return context.path("hypergraphs/" + name); };
  io::NamedHypergraph named = io::read_hypergraph(path(file));
  HypergraphCase result{std::move(named.hypergraph), parse_penalty(penalty), {}, {}};
  (column.ends_with(".fix") ? result.fixed : result.unary) =
      io::read_column(io::read_text(path(column)), named.node_names, {.noun = "node"});
  return result;
}

Problem to_problem(const HypergraphCase& source) {
  Problem problem(source.hypergraph.nodes);
  add_hyperedges(problem, source.hypergraph, source.penalty);
  if (!source.unary.empty()) problem.add_modular(source.unary);
  for (Element node = 0; node < std::ssize(source.fixed); ++node) {
    if (source.fixed[node] == 1) problem.include(node);
    if (source.fixed[node] == 0) problem.exclude(node);
  }
  return problem;
}

Problem to_problem(const io::NamedLists& sets, double reward) {
  std::vector<Element> elements(sets.lists.size());
  std::iota(elements.begin(), elements.end(), 0);
  Problem problem(static_cast<int>(elements.size()));
  problem.add_coverage(elements, sets.lists.starts, sets.lists.members, {});
  problem.add_modular(std::vector(elements.size(), -reward));
  return problem;
}

double proved_minimum(const Problem& problem, const Options& options) {
  const Result result = minimize(problem, options);
  require(result.status == Status::optimal, "not proved optimal");
  return result.value;
}

}  // namespace dsfm::bench
