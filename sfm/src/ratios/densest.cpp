#include <algorithm>
#include <vector>

#include "dsfm/ratios.hpp"
#include "model/problem_data.hpp"
#include "ratios/dense_core.hpp"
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

/// The same function, with the edges of two pins as one cut. Certificates are of the form above.
Problem compact_enclosure_problem(const Hypergraph& simple) {
  Hypergraph wide{simple.nodes};
  std::vector<Edge> pairs;
  std::vector<convex::Sum> rewards(simple.nodes);
  for (std::size_t edge = 0; edge < simple.edges(); ++edge) {
    const auto pins = simple.pins_of(edge);
    if (pins.size() == 2) {
      pairs.push_back({pins[0], pins[1], simple.weight_of(edge) / 2});
      for (const Element v : pins) rewards[v] += -pairs.back().weight;
      continue;
    }
    wide.pins.insert(wide.pins.end(), pins.begin(), pins.end());
    wide.starts.push_back(wide.pins.size());
    wide.weights.push_back(simple.weight_of(edge));
  }
  Problem problem = enclosure_problem(wide);
  problem.add_cut(pairs);
  for (Element v = 0; v < simple.nodes; ++v) {
    ProblemData::of(problem).add_modular(v, rewards[v].high());
    ProblemData::of(problem).add_modular(v, rewards[v].low());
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

double enclosed_weight(const Hypergraph& hypergraph, std::span<const Element> set) {
  Membership is_in(hypergraph.nodes, 0);
  for (const Element v : set) is_in[v] = 1;
  convex::Sum weight;
  for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
    if (std::ranges::all_of(hypergraph.pins_of(edge), [&](Element v) { return is_in[v] != 0; }))
      weight += hypergraph.weight_of(edge);
  }
  return weight.value();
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
  validate(hypergraph);
  check_finite_weights(hypergraph);
  Options search = without_certificate(options);
  check_options(search);
  const convex::Deadline deadline(options.time_limit, options.interrupt);
  const auto [core, origins] = dense_core(hypergraph, deadline);
  DensestSet result;
  if (core.nodes > 0) {
    const Problem problem = compact_enclosure_problem(core);
    search.time_limit = std::max(0.0, options.time_limit - deadline.elapsed());
    const BoundedPath path =
        find_path(problem, std::vector(core.nodes, 1.0), search, PathKind::first_step);
    result = {path.status, set_of(path, 1)};
    result.edge_weight = enclosed_weight(core, result.set);
    result.density = result.edge_weight / static_cast<double>(result.set.size());
    // A denser set would lie below the line through this one by at least the unit over this size.
    Granularity unit;
    for (const double weight : core.weights) unit.see(weight);
    const double gap =
        path.gap * static_cast<double>(result.set.size()) < unit.value() ? 0 : path.gap;
    result.upper_bound =
        path.status == Status::optimal ? result.density + gap : largest_share(core);
    result.evaluations = path.evaluations;
    for (Element& v : result.set) v = origins[v];
  }
  if (options.certificate) {
    result.certificate =
        certify_tilted(charging_each_node(enclosure_problem(without_repeated_pins(hypergraph))),
                       result.density + 0.0, result.set, result.status, options);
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
