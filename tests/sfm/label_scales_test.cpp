// Large costs beside small ones, in models that are too wide to eliminate.
#include <algorithm>
#include <cmath>

#include "dsfm/labels.hpp"
#include "support/messages.hpp"
#include "support/random.hpp"

namespace dsfm::test {
namespace {

/// Random costs below 3 on a square grid.
struct NoisyGrid {
  static constexpr int side = 24;
  static constexpr int pixels = side * side;

  explicit NoisyGrid(int label_count)
      : labels(label_count), random(labels), costs(std::size_t{pixels} * labels) {
    for (double& cost : costs) cost = random.uniform(0, 3);
    for (int v = 0; v < pixels; ++v) {
      if (v % side > 0) edges.push_back({v - 1, v, random.uniform(0, 0.6)});
      if (v >= side) edges.push_back({v - side, v, random.uniform(0, 0.6)});
    }
  }

  [[nodiscard]] LabelProblem problem(Distance distance = {}) const {
    LabelProblem made(pixels, labels);
    made.add_costs(costs);
    made.add_pairs(edges, distance);
    return made;
  }

  int labels;
  convex::Random random;
  std::vector<double> costs;
  std::vector<Edge> edges;
};

/// Returns the bound that the certificate proves.
double check_solves_to(const LabelProblem& problem, double minimum) {
  const LabelResult result = minimize(problem, {.solver = {.certificate = true}});
  CHECK(result.status == Status::optimal);
  CHECK(result.value == doctest::Approx(minimum).epsilon(2e-6));
  CHECK(result.lower_bound <= minimum + 1e-12 * std::abs(minimum));
  const Verdict verdict = verify(problem, result.certificate.value());
  CHECK_MESSAGE(verdict.accepted, verdict.fault);
  return verdict.lower_bound;
}

double proved_minimum(const LabelProblem& problem) {
  const LabelResult result = minimize(problem);
  REQUIRE(result.status == Status::optimal);
  return result.value;
}

TEST_CASE("a heavy cost hides no labelling of two pixels") {
  for (const double heavy : {1e12, 1e18, 1e30, HUGE_VAL}) {
    LabelProblem layered(2, 3);
    layered.add_costs({0, heavy, 3, 9, heavy, 0});
    layered.add_pairs({{0, 1, 10}}, {Distance::Kind::linear});
    check_solves_to(layered, 3);
    LabelProblem binary(2, 2);
    binary.add_costs({0, 3, 9, 0});
    binary.add_pair_tables({{0, 1}}, {0, heavy, heavy, 0});
    check_solves_to(binary, 3);
  }
}

TEST_CASE("a heavy cost forbids as an infinite one does, in every kind of term") {
  enum Where { in_costs, in_pair_tables, in_weights, in_regions };
  const auto model = [](int labels, Where where, double heavy) {
    NoisyGrid grid(labels);
    for (int v = 0; v < NoisyGrid::pixels && where == in_costs; v += 3)
      grid.costs[v * labels + grid.random.below(labels)] = heavy;
    LabelProblem problem =
        grid.problem({labels == 3 ? Distance::Kind::linear : Distance::Kind::potts});
    std::vector<double> apart(static_cast<std::size_t>(labels) * labels, heavy);
    for (int label = 0; label < labels; ++label) apart[label * labels + label] = 0;
    for (int v = 0; v + 1 < NoisyGrid::pixels && where != in_costs; v += 7) {
      if (where == in_pair_tables || std::isinf(heavy)) {
        problem.add_pair_tables({{v, v + 1}}, apart);
      } else if (where == in_weights) {
        problem.add_pairs({{v, v + 1, heavy}}, {Distance::Kind::linear});
      } else {
        problem.add_region({v, v + 1}, heavy, 1);
      }
    }
    return problem;
  };
  for (const int labels : {2, 3, 4}) {
    for (const Where where : {in_costs, in_pair_tables, in_weights, in_regions}) {
      const double minimum = proved_minimum(model(labels, where, HUGE_VAL));
      for (const double heavy : {1e12, 1e30}) {
        INFO(labels, " labels, kind ", where, ", ", heavy);
        CHECK(check_solves_to(model(labels, where, heavy), minimum) > 0.95 * minimum);
      }
    }
  }
}

TEST_CASE("a heavy weight pins a variable to its target, among very many labels") {
  constexpr int labels = 60'000;
  for (const double heavy : {1e12, 1e30}) {
    LabelProblem problem(3, labels);
    problem.add_targets({100, 7, 50'100}, {heavy, 0, heavy}, {Distance::Kind::quadratic});
    problem.add_pairs({{0, 1, 0.1}, {1, 2, 0.1}}, {Distance::Kind::quadratic});
    const LabelResult result = minimize(problem);
    CHECK(
        (result.status == Status::optimal && result.labelling == std::vector{100, 25'100, 50'100}));
  }
}

TEST_CASE("large costs that every labelling pays, and that cancel, change nothing") {
  const NoisyGrid grid(4);
  const double minimum = proved_minimum(grid.problem());
  for (const double heavy : {1e6, 1e12, 1e30}) {
    LabelProblem problem = grid.problem();
    for (int v = 0; v < NoisyGrid::pixels; ++v)
      problem.add_table({v}, std::vector(4, v % 2 == 0 ? heavy : -heavy));
    CHECK(check_solves_to(problem, minimum) > 0.99 * minimum);
  }
}

TEST_CASE("large rewards and penalties cancel across a grid") {
  for (const int labels : {2, 3}) {
    for (const double heavy : {1e12, 1e30}) {
      INFO(labels, " labels, ", heavy);
      NoisyGrid grid(labels);
      for (Edge& edge : grid.edges) edge.weight = 4 * heavy;
      LabelProblem problem = grid.problem();
      std::vector<double> first(labels, 0);
      first[1] = heavy;
      problem.add_table({0}, first);
      first[1] = -heavy;
      problem.add_table({NoisyGrid::pixels - 1}, first);
      std::vector<double> sums(labels, 0);
      for (std::size_t i = 0; i < grid.costs.size(); ++i) sums[i % labels] += grid.costs[i];
      check_solves_to(problem, std::ranges::min(sums));
    }
  }
}

TEST_CASE("large costs cancel between the pairs and their variables") {
  const NoisyGrid grid(3);
  LabelProblem problem = grid.problem();
  const double minimum = proved_minimum(problem);
  for (int v = 0; v + 1 < NoisyGrid::pixels; v += 5) {
    problem.add_table({v, v + 1}, {0, 0, 0, 1e18, 1e18, 1e18, 0, 0, 0});
    problem.add_table({v}, {0, -1e18, 0});
  }
  problem.add_table({1, 2, 3}, std::vector(27, 1e18));
  problem.add_table({}, {-1e18});
  check_solves_to(problem, minimum);
}

TEST_CASE("roof duality decides beside heavy costs, and stops when it is told to") {
  // Nothing can prove a minimizer of so many variables that all want to differ.
  constexpr int rivals = 30;
  LabelProblem problem(rivals + 2, 2);
  for (int v = 0; v < rivals; ++v) {
    for (int other = 0; other < v; ++other) problem.add_table({v, other}, {1, 0, 0, 1});
  }
  problem.add_table({rivals}, {0, 0.3});
  problem.add_table({rivals + 1}, {0.9, 0});
  problem.add_pairs({{rivals, rivals + 1, 1e18}}, {});
  std::vector<int> expected(rivals, RoofDual::undecided);
  expected.insert(expected.end(), {1, 1});
  const RoofDual dual = roof_dual(problem);
  CHECK((dual.status == Status::optimal && dual.labelling == expected));
  CHECK(dual.lower_bound == doctest::Approx(0.3));

  const RoofDual stopped = roof_dual(problem, {.time_limit = 0});
  CHECK((stopped.status == Status::time_limit && stopped.labelling.back() == RoofDual::undecided));
}

TEST_CASE("where costs cancel, a proof is accepted and a higher claim is not") {
  LabelProblem problem(12, 2);
  problem.add_table({0}, {1e6, 1e6 + 0.1});
  problem.add_table({1}, {-1e6, -1e6 + 0.1});
  for (int v = 2; v < 12; ++v) problem.add_table({v}, {0, 0.1});
  for (int v = 1; v < 12; ++v) problem.add_pairs({{0, v, 0.1}}, {});
  CHECK(check_solves_to(problem, 0) > -1e-6);

  LabelCertificate boast = minimize(problem, {.solver = {.certificate = true}}).certificate.value();
  boast.labelling.assign(12, 1);
  boast.value = problem.value(boast.labelling);
  CHECK(verify(problem, boast).accepted);
  boast.lower_bound = 1e-8;
  check_mentions(verify(problem, boast).fault, "prove a bound");
}

}  // namespace
}  // namespace dsfm::test
