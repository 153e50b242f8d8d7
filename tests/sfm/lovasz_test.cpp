#include "dsfm/lovasz.hpp"

#include <algorithm>
#include <cmath>

#include "sfm/random_problem.hpp"
#include "support/messages.hpp"
#include "support/random.hpp"

namespace dsfm::test {
namespace {

Mask level_set(const std::vector<double>& x, double level) {
  Mask set = 0;
  for (std::size_t v = 0; v < x.size(); ++v) set |= (x[v] >= level ? 1U : 0U) << v;
  return set;
}

TEST_CASE("the extension, the greedy vertex and rounding match their definitions") {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const auto [problem, value] =
        random_problem({.seed = seed, .most_elements = 7, .hard_constraints = false});
    convex::Random random(seed);
    std::vector<double> x(problem.elements());
    for (double& entry : x) entry = random.uniform();

    // The extension is the mean value of the level set at a uniform level.
    std::vector<double> levels = x;
    levels.push_back(1);
    std::ranges::sort(levels);
    double mean = 0;
    double best = HUGE_VAL;
    for (std::size_t j = 0; j < levels.size(); ++j) {
      mean += (levels[j] - (j == 0 ? 0 : levels[j - 1])) * value(level_set(x, levels[j]));
      best = std::min(best, value(level_set(x, levels[j])));
    }
    CHECK(lovasz_extension(problem, x) == doctest::Approx(mean));
    const LevelSet rounded = best_level_set(problem, x);
    CHECK(rounded.value == doctest::Approx(best));
    CHECK(rounded.value == doctest::Approx(value(mask_of(rounded.set))));

    const std::vector<double> vertex = greedy_vertex(problem, x);
    for (Mask set = 0; set < Mask{1} << problem.elements(); ++set) {
      double sum = value(0);
      for (const Element v : elements_of(set)) sum += vertex[v];
      REQUIRE(sum <= value(set) + 1e-10);
    }
  }
}

TEST_CASE("rounding considers the empty set, and keeps to the hard constraints") {
  Problem problem(3);
  problem.add_modular({1, 1, -5});
  CHECK(best_level_set(problem, {0.9, 0.8, 0.1}).set == std::vector{0, 1, 2});
  problem.exclude(2);
  CHECK(best_level_set(problem, {0.9, 0.8, 0.1}).set.empty());
  problem.include(1);
  CHECK(best_level_set(problem, {0.9, 0.8, 0.1}).set == std::vector{1});
  problem.require(1, 0);
  CHECK(best_level_set(problem, {0.9, 0.8, 0.1}).set == std::vector{0, 1});
  CHECK(lovasz_extension(problem, {0.5, 0.5, 0}) == 1);
  problem.require(0, 1);
  CHECK(lovasz_extension(problem, {0.5, 0.5, 0}) == 1);
  check_error<Infeasible>("forbids a level set", [&] { return greedy_vertex(problem, {0, 1, 0}); });
  check_error<std::invalid_argument>("2 numbers for 3", [&] {
    return lovasz_extension(problem, {0, 1});
  });
}

}  // namespace
}  // namespace dsfm::test
