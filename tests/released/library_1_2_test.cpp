// A program written against release 1.2, which uses each name that it added to dsfm::sfm. Every
// later release must compile it as it stands.
#include <doctest/doctest.h>

#include <cmath>
#include <dsfm/dsfm.hpp>
#include <utility>
#include <vector>

namespace dsfm::released_1_2 {
namespace {

TEST_CASE("1.2: descent, and the cost of a call") {
  Problem problem(3);
  problem.add_modular({-2, -1, 0.5});
  problem.add_term({0, 1, 2}, [](const Subset& set) { return std::sqrt(set.size()); });
  const Result result = minimize(problem, {.engine = Engine::descent, .call_seconds = 1e-9});
  CHECK(result.value == doctest::Approx(std::sqrt(2) - 3));
  CHECK(result.routing.by_descent <= 3);
}

TEST_CASE("1.2: proximal points with weights, a value and a bound, and in a loop") {
  Problem pair(2);
  pair.add_cut({{0, 1, 1}});
  const std::vector<double> weights{1, 2};
  Proximal weighted(pair, weights, Options{});
  Proximal moved = std::move(weighted);
  for (const Point& point : {proximal(pair, {0, 4}, weights), moved.solve({0, 4}),
                             proximal(pair, {0, 4}, weights, 1, {.threads = 1})}) {
    CHECK(point.x == std::vector{1.0, 3.5});
    CHECK(point.value == doctest::Approx(3.25));
    CHECK(point.lower_bound == doctest::Approx(3.25));
  }
  moved = Proximal(pair, Options{.threads = 1});
  CHECK(moved.solve({0, 4}, 0.5).x == std::vector{0.5, 3.5});
  CHECK(Proximal(pair).solve({0, 4}).x == std::vector{1.0, 3.0});
}

TEST_CASE("1.2: a labelling's costs are read back") {
  LabelProblem problem(1, 2);
  problem.add_costs({1, 2});
  problem.add_table({0}, {3, 5});
  CHECK(problem.costs() == std::vector{4.0, 7.0});
}

}  // namespace
}  // namespace dsfm::released_1_2
