// The level solver, beside the same problem as black boxes or by the conditions of optimality.
#include <cmath>

#include "dsfm/dsfm.hpp"
#include "generators/networks.hpp"
#include "sfm/random_problem.hpp"
#include "support/messages.hpp"
#include "support/random.hpp"

namespace dsfm::test {
namespace {

std::vector<double> draws(std::size_t count, double low, double high, convex::Random& random) {
  std::vector<double> numbers(count);
  for (double& number : numbers) number = random.uniform(low, high);
  return numbers;
}

/// The residual lies in the base polytope, which `minimize` decides, and supports x.
void check_proximal_point(const Problem& problem, List<double> point, List<double> weights,
                          double step, const Point& found) {
  REQUIRE(found.status == Status::optimal);
  std::vector<double> opposite(point.size());
  double product = 0;
  double squares = 0;
  double size = 1;
  for (std::size_t v = 0; v < point.size(); ++v) {
    opposite[v] = weights[v] * (found.x[v] - point[v]) / step;
    product -= opposite[v] * found.x[v];
    squares += weights[v] * std::pow(found.x[v] - point[v], 2);
    size += std::abs(opposite[v]) * (1 + std::abs(found.x[v]));
  }
  const double empty = problem.value({});
  const double extension = lovasz_extension(problem, found.x);
  CHECK(std::abs(extension - empty - product) <= 1e-11 * size);
  CHECK(std::abs(found.value - squares / 2 - step * extension) <= 1e-11 * size);
  CHECK(found.lower_bound <= found.value);
  CHECK(found.lower_bound >= found.value - 1e-9 * size);
  Problem tilted = problem;
  tilted.add_modular(opposite);
  CHECK(minimize(tilted).value >= empty - 1e-11 * size);
  CHECK(std::abs(tilted.value(range(0, problem.elements())) - empty) <= 1e-11 * size);
}

/// Solves a point, and then others that are near it and far from it, with changing steps.
void check_kept_operator(const Problem& problem, double scale, convex::Random& random) {
  const std::size_t size = problem.elements();
  const std::vector<double> weights = draws(size, 1, random.below(2) == 0 ? 1 : 20, random);
  std::vector<double> point = draws(size, -scale, scale, random);
  if (random.below(3) == 0)
    std::ranges::transform(point, point.begin(), [](double x) { return std::round(x); });
  Proximal kept(problem, weights, {.threads = 1});
  double step = 1;
  for (const double change : {0.0, 1e-3, 0.02, 1e-3, 3.0, 1e-2}) {
    for (double& entry : point) entry += change * scale * random.uniform(-1, 1);
    step *= 1 + change / 10;
    check_proximal_point(problem, point, weights, step, kept.solve(point, step));
  }
}

TEST_CASE("a kept proximal operator is exact on every kind of network") {
  for (std::uint64_t seed = 0; seed < 32; ++seed) {
    const std::string_view kind = generators::network_kinds.at(seed % 8);
    INFO(std::string(kind), ", seed ", seed);
    convex::Random random(seed);
    generators::Network network = generators::network(kind, 100 + random.below(600), seed);
    for (double& cost : network.costs) cost = std::clamp(cost, -1e3, 1e3);
    for (Edge& edge : network.edges) edge.weight = std::min(edge.weight, 1e4);
    check_kept_operator(network.problem(), kind == "matching" ? 3 : 200, random);
  }
}

void add_narrow_terms(Problem& problem, std::span<const Element> elements, convex::Random& random) {
  for (int term = 0; term < std::ssize(elements); ++term) {
    std::vector<Element> pins(elements.begin(), elements.end());
    random.shuffle(pins);
    pins.resize(2 + random.below(3));
    const int kind = random.below(4);
    if (kind == 0) problem.add_coverage(pins, std::vector(pins.size(), std::vector{0}), {});
    if (kind == 1) problem.add_hyperedge(pins, random.uniform(0, 2));
    if (kind == 2) problem.add_directed_hyperedge({pins[0]}, std::span(pins).subspan(1), 0.5);
    if (kind == 3) problem.require(pins[0], pins[1]);
  }
}

TEST_CASE("a kept proximal operator is exact on groups, hyperedges, orders and chains") {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    INFO("seed ", seed);
    convex::Random random(seed);
    const int size = 8 + random.below(40);
    Problem problem(size);
    std::vector<Element> order = range(0, size);
    if (seed % 2 == 0) random.shuffle(order);
    const int in_chains = random.below(3) * size / 2;
    for (int j = 0; j + 1 < in_chains; ++j) {
      const int kind = random.below(seed % 4 < 2 ? 5 : 3);
      if (kind < 2) problem.add_cut({{order[j], order[j + 1], random.uniform(0, 2)}});
      if (kind == 1) problem.add_cut({{order[j + 1], order[j], 1}}, Direction::directed);
      if (kind > 2) problem.require(order[j + kind - 3], order[j + 4 - kind]);
    }
    add_narrow_terms(problem, std::span(order).subspan(in_chains), random);
    check_kept_operator(problem, 4, random);
  }
}

TEST_CASE("a grid's proximal point, loose or exact, is the same on any number of threads") {
  const Problem problem = generators::network("seeds", 140'000, 1).problem();
  convex::Random random(1);
  const std::vector<double> point = draws(problem.elements(), -500, 500, random);
  const Point one = proximal(problem, point, 1, {.tolerance = 1e-3, .threads = 1});
  const Point two = proximal(problem, point, 1, {.tolerance = 1e-3, .threads = 2});
  CHECK(one.x == two.x);
  CHECK(one.value - one.lower_bound <= 1e-3 * std::abs(one.value));
  const Point exact = proximal(problem, point);
  CHECK(one.lower_bound <= exact.value);
  CHECK(exact.value <= one.value);
}

TEST_CASE("the densest set lies in a core, however many light nodes surround it") {
  // A clique of 12, with density 5.5, and a star of 3,000 whose hub is in it.
  Hypergraph graph{3012};
  const auto join = [&](Element u, Element v) {
    graph.pins.insert(graph.pins.end(), {u, v});
    graph.starts.push_back(graph.pins.size());
  };
  for (Element u = 3000; u < 3012; ++u) {
    for (Element v = u + 1; v < 3012; ++v) join(u, v);
  }
  for (Element v = 0; v < 3000; ++v) join(v, 3000);
  const DensestSet found = densest(graph, {.certificate = true});
  CHECK(found.set == range(3000, 12));
  CHECK(found.upper_bound == 5.5);
  CHECK(verify_densest(graph, found.certificate.value()).accepted);
}

}  // namespace
}  // namespace dsfm::test
