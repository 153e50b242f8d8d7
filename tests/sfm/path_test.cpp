#include <cmath>

#include "dsfm/dsfm.hpp"
#include "sfm/random_problem.hpp"
#include "support/messages.hpp"
#include "support/random.hpp"

namespace dsfm::test {
namespace {

double sum_over(Mask set, const std::vector<double>& weights) {
  double total = 0;
  for (const Element v : elements_of(set)) total += weights[v];
  return total;
}

TEST_CASE("each set of a path is a minimizer from its breakpoint to the next") {
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    INFO("seed ", seed);
    const RandomProblem random =
        random_problem({.seed = seed,
                        .most_elements = 8,
                        .regime = seed % 2 == 0 ? Regime::ties : Regime::reals,
                        .flow_forms_only = seed % 3 > 0});
    if (std::isinf(brute_force(random, 0).minimum)) continue;
    convex::Random numbers(seed);
    std::vector<double> weights(random.problem.elements());
    for (double& weight : weights) weight = 1 + numbers.below(3);
    const Path path = parametric_path(random.problem, weights, {.threads = 2});
    REQUIRE(path.status == Status::optimal);

    for (std::size_t j = 0; j < path.steps.size(); ++j) {
      const Path::Step& step = path.steps[j];
      const Mask set = mask_of(std::span(path.order).first(step.size));
      CHECK(step.value == doctest::Approx(random.value(set)));
      CHECK(step.weight == sum_over(set, weights));
      const double next = j + 1 < path.steps.size() ? path.steps[j + 1].breakpoint : 1e4;
      CHECK(next > step.breakpoint + 1e-9);
      for (const double reward : {std::max(step.breakpoint, -1e4), next}) {
        const RandomProblem tilted{random.problem, [&](Mask other) {
                                     return random.value(other) - reward * sum_over(other, weights);
                                   }};
        CHECK(tilted.value(set) <= brute_force(tilted, 0).minimum + 1e-6);
      }
    }
    const Path first = least_ratio(random.problem, weights);
    CHECK(first.steps.back().size ==
          path.steps[std::min<std::size_t>(1, path.steps.size() - 1)].size);
  }
}

TEST_CASE("the minimum-norm base is a base that no vertex improves") {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const auto [problem, value] = random_problem(
        {.seed = seed, .most_elements = 7, .flow_forms_only = true, .hard_constraints = false});
    std::vector<double> base = minimum_norm_base(problem).x;
    for (Mask set = 0; set < Mask{1} << base.size(); ++set)
      REQUIRE(sum_over(set, base) <= value(set) - value(0) + 1e-9);
    double norm = 0;
    for (double& entry : base) norm += std::pow(entry = -entry, 2);
    CHECK(lovasz_extension(problem, base) - value(0) == doctest::Approx(-norm));
  }
}

TEST_CASE("the proximal operator of an edge shrinks its difference") {
  Problem problem(2);
  problem.add_cut({{0, 1, 1}});
  CHECK(proximal(problem, {5, 1}, 0.5).x == std::vector{4.5, 1.5});
  CHECK(proximal(problem, {5, 1}, 4).x == std::vector{3.0, 3.0});

  const Point stopped = proximal(problem, {5, 1}, 0.5, {.time_limit = 0, .black_box = true});
  CHECK(stopped.status == Status::time_limit);
  CHECK(stopped.x == std::vector{3.0, 3.0});

  check_error<std::invalid_argument>("positive weight", [&] {
    return parametric_path(problem, {1, 0});
  });
  problem.include(0);
  check_error<std::invalid_argument>("forced", [&] { return minimum_norm_base(problem); });
}

}  // namespace
}  // namespace dsfm::test
