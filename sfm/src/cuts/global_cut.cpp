#include <algorithm>
#include <chrono>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "cuts/sweep.hpp"
#include "dsfm/cuts.hpp"
#include "ratios/repeated_pins.hpp"
#include "support/sum.hpp"

namespace dsfm {
namespace {

/// The cheapest set of one node, which gives the search a bound. No pin is repeated.
GlobalCut lightest_node(const Hypergraph& simple) {
  std::vector<double> costs(simple.nodes, 0.0);
  const auto role = [&](std::size_t at) {
    return simple.roles.empty() ? PinRole::both : simple.roles[at];
  };
  for (std::size_t edge = 0; edge < simple.edges(); ++edge) {
    int heads = 0;
    for (std::size_t at = simple.starts[edge]; at < simple.starts[edge + 1]; ++at)
      heads += role(at) != PinRole::tail ? 1 : 0;
    for (std::size_t at = simple.starts[edge]; at < simple.starts[edge + 1]; ++at) {
      if (role(at) != PinRole::head && heads > (role(at) == PinRole::both ? 1 : 0))
        costs[simple.pins[at]] += simple.weight_of(edge);
    }
  }
  const auto lightest = std::ranges::min_element(costs);
  return {.set = {static_cast<Element>(lightest - costs.begin())}, .value = *lightest};
}

/// The listed nodes or else all the others, ascending.
std::vector<Element> side_of(const std::vector<Element>& listed, bool is_listed, int nodes) {
  std::vector<bool> is_in(nodes, !is_listed);
  for (const Element node : listed) is_in[node] = is_listed;
  std::vector<Element> side;
  for (Element node = 0; node < nodes; ++node) {
    if (is_in[node]) side.push_back(node);
  }
  return side;
}

}  // namespace

GlobalCut global_cut(const Hypergraph& hypergraph, const Options& options) {
  const auto start = std::chrono::steady_clock::now();
  const Hypergraph simple = without_repeated_pins(hypergraph);
  if (simple.nodes < 2) throw std::invalid_argument("a split needs two nodes");
  if (options.certificate) throw std::invalid_argument("a global cut has no certificate");
  if (!(options.time_limit >= 0)) throw std::invalid_argument("time_limit must be 0 or more");

  GlobalCut cut = lightest_node(simple);
  const auto may_go_on = [&] {
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
    if (spent.count() >= options.time_limit) cut.status = Status::time_limit;
    if (options.interrupt != nullptr && *options.interrupt) cut.status = Status::interrupted;
    return cut.status == Status::optimal;
  };
  const bool is_directed = !simple.roles.empty();
  for (const bool is_reversed : {false, true}) {
    CutSweep sweep(simple, is_reversed, cut.value);
    const bool is_finished = sweep.run(may_go_on);
    if (const std::vector<Element>& far = sweep.far_side(); !far.empty()) {
      const bool takes_far = is_directed ? is_reversed : 2 * std::ssize(far) < simple.nodes;
      cut.set = side_of(far, takes_far, simple.nodes);
      cut.value = sweep.best();
    }
    if (!is_finished || !is_directed) break;
  }
  if (std::isinf(cut.value))
    throw Infeasible("infeasible: every split cuts an edge of infinite weight");

  convex::Sum value;
  for (const std::size_t edge : cut_edges(simple, cut.set)) value += simple.weight_of(edge);
  cut.value = value.value();
  cut.lower_bound = cut.status == Status::optimal ? cut.value : 0;
  return cut;
}

}  // namespace dsfm
