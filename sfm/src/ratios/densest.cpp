#include <algorithm>
#include <vector>

#include "dsfm/ratios.hpp"
#include "model/problem_data.hpp"
#include "ratios/finite_weights.hpp"
#include "ratios/multiplier_proof.hpp"
#include "ratios/path.hpp"
#include "ratios/repeated_pins.hpp"

namespace dsfm {
namespace {

/// Less the weight of the edges that lie in the set. No pin is repeated.
Problem enclosure_problem(const Hypergraph& simple) {
  check_finite_weights(simple);
  Problem problem(simple.nodes);
  std::vector<double> values;
  for (std::size_t edge = 0; edge < simple.edges(); ++edge) {
    const auto pins = simple.pins_of(edge);
    if (pins.empty()) continue;
    values.assign(pins.size(), 0.0);
    values.push_back(-simple.weight_of(edge));
    problem.add_cardinality(pins, values);
  }
  return problem;
}

/// With each edge's weight shared equally among its pins, no density is above the largest share.
double largest_share(const Hypergraph& simple) {
  std::vector<convex::Sum> shares(simple.nodes);
  for (std::size_t edge = 0; edge < simple.edges(); ++edge) {
    const auto pins = simple.pins_of(edge);
    for (const int pin : pins)
      shares[pin] += simple.weight_of(edge) / static_cast<double>(pins.size());
  }
  return std::ranges::max(shares, {}, &convex::Sum::value).value();
}

TiltedProblem charging_each_node(const Problem& enclosure) {
  return [&enclosure](double density) {
    Problem tilted = enclosure;
    tilted.add_modular(std::vector(enclosure.elements(), density));
    return tilted;
  };
}

}  // namespace

DensestSet densest(const Hypergraph& hypergraph, const Options& options) {
  const Hypergraph simple = without_repeated_pins(hypergraph);
  const Problem problem = enclosure_problem(simple);
  DensestSet result;
  if (simple.nodes > 0) {
    const BoundedPath path =
        find_path(problem, std::vector(simple.nodes, 1.0), without_certificate(options), true);
    result = {path.status, set_of(path, 1)};
    result.edge_weight = -problem.value(result.set);
    result.density = result.edge_weight / static_cast<double>(result.set.size());
    // A denser set would lie below the line through this one by at least the unit over this size.
    const double unit = ProblemData::of(problem).model.granularity().value();
    const double gap = path.gap * static_cast<double>(result.set.size()) < unit ? 0 : path.gap;
    result.upper_bound =
        path.status == Status::optimal ? result.density + gap : largest_share(simple);
    result.evaluations = path.evaluations;
  }
  if (options.certificate) {
    result.certificate = certify_tilted(charging_each_node(problem), result.density + 0.0,
                                        result.set, result.status, options);
  }
  return result;
}

Verdict verify_densest(const Hypergraph& hypergraph, const Certificate& certificate) {
  const Problem problem = enclosure_problem(without_repeated_pins(hypergraph));
  Verdict verdict = verify_tilted(charging_each_node(problem), certificate);
  if (!verdict.accepted) return verdict;
  const auto size = static_cast<double>(std::max<std::size_t>(certificate.set.size(), 1));
  const double density = -problem.value(certificate.set) / size;
  // λ·|S| − w(S) >= bound, and a set has at least one node.
  const double upper = certificate.multiplier.value() - std::min(verdict.lower_bound, 0.0);
  verdict.value = verdict.lower_bound = density;
  verdict.upper_bound = std::max(upper, density);
  return verdict;
}

}  // namespace dsfm
