#include <algorithm>
#include <chrono>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "cuts/sweep.hpp"
#include "dsfm/cuts.hpp"
#include "model/granularity.hpp"
#include "ratios/repeated_pins.hpp"
#include "support/numbers.hpp"
#include "support/sum.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

/// The cheapest set of one node, which gives the search a bound. No pin is repeated.
Element lightest_node(const Hypergraph& simple) {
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
  return static_cast<Element>(std::ranges::min_element(costs) - costs.begin());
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

/// A cut under this share of the bound that its search started with may have been told by rounding.
constexpr double far_below = 1.0 / 16;

/// Whether no flow up to the bound is rounded.
bool is_exact(const Hypergraph& simple, double bound) {
  Granularity granularity;
  for (std::size_t edge = 0; edge < simple.edges(); ++edge) {
    if (std::isfinite(simple.weight_of(edge))) granularity.see(simple.weight_of(edge));
  }
  return bound < 0x1p52 * granularity.value();
}

double weight_across(const Hypergraph& simple, List<Element> set) {
  convex::Sum value;
  for (const std::size_t edge : cut_edges(simple, set)) value += simple.weight_of(edge);
  return value.value();
}

/// Replaces the cut by any lighter one that the sweeps find.
void search_below(const Hypergraph& simple, const std::function<bool()>& may_go_on,
                  GlobalCut& cut) {
  const bool is_directed = !simple.roles.empty();
  for (const bool is_reversed : {false, true}) {
    CutSweep sweep(simple, is_reversed, cut.value);
    const bool is_finished = sweep.run(may_go_on);
    if (const std::vector<Element>& far = sweep.far_side(); !far.empty()) {
      const bool takes_far = is_directed ? is_reversed : 2 * std::ssize(far) < simple.nodes;
      std::vector<Element> side = side_of(far, takes_far, simple.nodes);
      if (const double value = weight_across(simple, side); value <= cut.value) {
        cut.set = std::move(side);
        cut.value = value;
      }
    }
    if (!is_finished || !is_directed) break;
  }
}

}  // namespace

GlobalCut global_cut(const Hypergraph& hypergraph, const Options& options) {
  const auto start = std::chrono::steady_clock::now();
  const Hypergraph simple = without_repeated_pins(hypergraph);
  if (simple.nodes < 2) throw std::invalid_argument("a split needs two nodes");
  if (options.certificate) throw std::invalid_argument("a global cut has no certificate");
  if (!(options.time_limit >= 0)) throw std::invalid_argument("time_limit must be 0 or more");

  GlobalCut cut{.set = {lightest_node(simple)}};
  cut.value = weight_across(simple, cut.set);
  const auto may_go_on = [&] {
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
    if (spent.count() >= options.time_limit) cut.status = Status::time_limit;
    if (options.interrupt != nullptr && *options.interrupt) cut.status = Status::interrupted;
    return cut.status == Status::optimal;
  };
  // The flows' rounding is relative to the bound that a search starts with. So after a cut far
  // below that bound, they start again from it.
  double bound = infinity;
  do {
    bound = cut.value;
    search_below(simple, may_go_on, cut);
  } while (cut.status == Status::optimal && cut.value > 0 && cut.value < far_below * bound &&
           !is_exact(simple, bound));
  if (std::isinf(cut.value))
    throw Infeasible("infeasible: every split cuts an edge of infinite weight");

  const double gap = is_exact(simple, bound) ? 0 : tolerance::flow * cut.value / far_below;
  cut.lower_bound = cut.status == Status::optimal ? cut.value - gap : 0;
  return cut;
}

}  // namespace dsfm
