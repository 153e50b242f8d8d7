#include "benchmarks/public_problems.hpp"

#include "formats/column.hpp"
#include "models/cover.hpp"
#include "models/hypergraph_cut.hpp"

namespace dsfm::bench {

tools::GridArrays read_smallplant(const Context& context, const std::string& regions) {
  const auto path = [&](const std::string& part) {
    return context.path("grids/smallplant-" + part + ".npy");
  };
  return tools::read_grid_arrays({.unary = path("unary"),
                                  .down = path("down"),
                                  .right = path("right"),
                                  .regions = regions.empty() ? "" : path("regions" + regions)});
}

HypergraphCase read_hypergraph_case(const Context& context, const std::string& file,
                                    const std::string& column, const std::string& penalty) {
  const auto text = [&](const std::string& name) {
    return tools::read_text(context.path("hypergraphs/" + name));
  };
  HypergraphCase result{
      tools::read_hypergraph(text(file), tools::HypergraphFormat::automatic, tools::ignore_warning),
      parse_penalty(penalty),
      {},
      {}};
  (column.ends_with(".fix") ? result.fixed : result.unary) =
      tools::read_column(text(column), result.hypergraph.nodes, {.noun = "node"});
  return result;
}

Problem to_problem(const HypergraphCase& source) {
  return tools::to_problem(source.hypergraph, source.penalty, source.unary, source.fixed);
}

Problem to_problem(const tools::IdLists& sets, double reward) {
  return tools::cover_problem(sets.lists, {}, std::vector(sets.lists.size(), -reward));
}

double proved_minimum(const Problem& problem, const Options& options) {
  const Result result = minimize(problem, options);
  require(result.status == Status::optimal, "not proved optimal");
  return result.value;
}

}  // namespace dsfm::bench
