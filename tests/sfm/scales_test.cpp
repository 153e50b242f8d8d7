// Weights of very different sizes in one problem: the answers stay right, and stay proved.
#include <algorithm>
#include <cmath>

#include "dsfm/dsfm.hpp"
#include "sfm/random_problem.hpp"
#include "support/messages.hpp"
#include "support/random.hpp"

namespace dsfm::test {
namespace {

Options options_for(std::uint64_t seed) {
  convex::Random random(seed);
  return {.engine = random.below(3) == 0 ? Engine::oracle : Engine::automatic,
          .minimizer = random.below(2) == 0 ? Minimizer::smallest : Minimizer::largest,
          .threads = 1,
          .presolve = random.below(2) == 0,
          .black_box = random.below(5) == 0,
          .certificate = true};
}

/// What sums of the regime's heaviest weights lose in doubles.
double rounding_in(Regime regime) {
  return regime == Regime::heavy                      ? 2e-5
         : regime == Regime::mixed                    ? 2e-7
         : is_whole(regime) && regime != Regime::ties ? 0
                                                      : 1e-12;
}

TEST_CASE("in every regime of weights, the answer is brute force's and its certificate holds") {
  for (std::uint64_t seed = 0; seed < 8000; ++seed) {
    INFO("seed ", seed);
    const auto regime = static_cast<Regime>(seed % regimes);
    const RandomProblem random = random_problem(
        {.seed = seed, .most_elements = 10, .regime = regime, .flow_forms_only = seed % 3 > 0});
    const double rounding = rounding_in(regime);
    const BruteForce truth = brute_force(random, rounding);
    if (std::isinf(truth.minimum)) continue;
    const Options options = options_for(seed);
    const Result result = minimize(random.problem, options);
    CHECK(result.status == Status::optimal);
    CHECK(std::abs(result.value - random.value(mask_of(result.set))) <= rounding);
    CHECK(result.lower_bound <= truth.minimum + rounding);
    if (rounding == 0 || (rounding < 1e-9 && truth.margin > 1e-4)) {
      CHECK(mask_of(result.set) ==
            (options.minimizer == Minimizer::smallest ? truth.smallest : truth.largest));
    }
    const Verdict verdict = verify(random.problem, result.certificate.value());
    INFO(verdict.fault);
    CHECK(verdict.accepted);
    CHECK(verdict.lower_bound <= truth.minimum +
                                     std::max(rounding, 1e-14 * std::abs(truth.minimum)) +
                                     1e-5 * (regime == Regime::big_integers));
  }
}

TEST_CASE("on hundreds of elements, every regime is proved and every certificate holds") {
  for (std::uint64_t seed = 0; seed < 240; ++seed) {
    INFO("seed ", seed);
    const auto regime = static_cast<Regime>(seed % regimes);
    const bool flow_forms_only = seed % 5 > 0;
    const Problem problem = random_problem({.seed = seed,
                                            .least_elements = 100,
                                            .most_elements = 400,
                                            .regime = regime,
                                            .flow_forms_only = flow_forms_only})
                                .problem;
    Result result;
    try {
      result = minimize(problem, {.threads = 1, .presolve = seed % 3 > 0, .certificate = true});
    } catch (const Infeasible&) {
      continue;
    }
    CHECK(result.status == Status::optimal);
    const Verdict verdict = verify(problem, result.certificate.value());
    INFO(verdict.fault);
    REQUIRE(verdict.accepted);
    // The repair of rounded tables is charged to a certificate in full.
    const double allowed =
        regime == Regime::logs ? 1e-3 : 1e-6 * std::max(1.0, std::abs(result.value));
    CHECK(verdict.value - verdict.lower_bound <= allowed);
  }
}

/// A path of light edges, whose first third is in the minimizer, with the value −0.9 · length / 3 +
/// 0.1.
void add_light_path(Problem& problem, int length) {
  for (Element v = 0; v < length; ++v) problem.add_modular({v}, {v < length / 3 ? -0.9 : 0.7});
  for (Element v = 0; v + 1 < length; ++v) problem.add_cut({{v, v + 1, 0.1}});
}

/// One of five kinds, on the elements after the path.
void add_heavy_term(Problem& problem, int kind, double heavy, int length) {
  const std::vector<Element> others = range(length, length);
  if (kind == 0) problem.add_hyperedge(others, heavy);
  if (kind == 1) problem.add_hyperedge(others, heavy, {Penalty::Kind::sqrt});
  if (kind == 2) problem.add_directed_hyperedge(others, range(length + 20, 30), heavy);
  if (kind == 3)
    problem.add_concave(others, std::vector(length, 0.3), {Concave::Kind::split_sqrt, heavy});
  for (Element v = length; kind == 4 && v + 2 < 2 * length; ++v)
    problem.add_table(range(v, 3), {0, heavy, heavy, heavy, heavy, heavy, heavy, 0});
}

TEST_CASE("a heavy term costs the light ones neither their proof nor their certificate") {
  constexpr int length = 60;
  for (const double heavy : {1e8 + 0.1, 3.3e12, 9e18}) {
    for (int kind = 0; kind < 5; ++kind) {
      for (const bool joined : {false, true}) {
        INFO(heavy, " of kind ", kind, ", joined ", joined);
        Problem problem(2 * length);
        add_light_path(problem, length);
        if (joined) problem.add_cut({{length - 1, length, 0.3}});
        add_heavy_term(problem, kind, heavy, length);
        const Result result = minimize(problem, {.presolve = false, .certificate = true});
        CHECK(result.status == Status::optimal);
        CHECK(result.set == range(0, length / 3));
        const Verdict verdict = verify(problem, result.certificate.value());
        CHECK(verdict.accepted);
        CHECK(verdict.lower_bound == doctest::Approx(-17.9).epsilon(1e-9));
      }
    }
  }
}

TEST_CASE("a large constant does not keep a black box of integers from being solved exactly") {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    INFO("seed ", seed);
    const Problem hidden = flow_problem(seed, 40, Regime::integers);
    Problem problem(40);
    problem.add_constant(1e12);
    problem.add_term(range(0, 40), [&](const Subset& set) {
      return hidden.value(std::vector(set.begin(), set.end()));
    });
    CHECK(minimize(problem).set == minimize(hidden).set);
  }
}

TEST_CASE("integer data that a limit keeps from being solved exactly is not called optimal") {
  Problem problem = flow_problem(3, 40, Regime::integers);
  problem.add_constant(1e12);
  const Result result = minimize(problem, {.engine = Engine::oracle, .max_evaluations = 0});
  CHECK(result.lower_bound < result.value);
  CHECK(result.status == Status::evaluation_limit);
}

TEST_CASE("the repair of a rounded table decides no tie") {
  // Element 0 changes nothing, and the other two breach submodularity by 1e-7.
  Problem problem(3);
  problem.add_table({0, 1, 2}, {9, 9, 7, 7, 10, 10, 8 + 1e-7, 8 + 1e-7});
  for (const Engine engine : {Engine::flow, Engine::oracle}) {
    CHECK(minimize(problem, {.engine = engine, .presolve = false}).set == std::vector{1});
    CHECK(minimize(problem, {.engine = engine, .minimizer = Minimizer::largest, .presolve = false})
              .set == std::vector{0, 1});
  }
}

TEST_CASE("the checker finds a set's value among tables that cancel") {
  Problem problem(2);
  problem.add_table({0, 1}, {0, 1e9 + 0.3, 0, 0.1});
  problem.add_table({1, 0}, {0, 1e9, 1e9, -1e9});
  problem.add_constant(1e9);
  const Result result = minimize(problem, {.certificate = true});
  CHECK(verify(problem, result.certificate.value()).value == result.value);
}

TEST_CASE("a path has the problem's own values, and ascending breakpoints") {
  for (std::uint64_t seed = 0; seed < 1600; ++seed) {
    INFO("seed ", seed);
    const auto regime = static_cast<Regime>(seed % regimes);
    const RandomProblem random = random_problem(
        {.seed = seed, .most_elements = 9, .regime = regime, .flow_forms_only = true});
    if (std::isinf(brute_force(random, 0).minimum)) continue;
    Options options = options_for(seed);
    options.certificate = false;
    const Path path =
        parametric_path(random.problem, std::vector(random.problem.elements(), 0.6), options);
    for (std::size_t j = 0; j < path.steps.size(); ++j) {
      CHECK(std::abs(path.steps[j].value - random.value(mask_of(set_of(path, j)))) <=
            rounding_in(regime));
      if (j > 0) CHECK(path.steps[j - 1].breakpoint < path.steps[j].breakpoint);
    }
  }
}

TEST_CASE("replacing a modular weight keeps the items that one element alone covers") {
  for (const Engine engine : {Engine::flow, Engine::oracle}) {
    Problem problem(2);
    problem.add_coverage({0, 1}, {{0, 1}, {1}}, {5, 1});
    problem.add_modular({-10, 0});
    Solver solver(problem, {.engine = engine});
    CHECK(solver.solve().value == -4);
    solver.set_modular(0, -2);
    CHECK(solver.problem().value({0}) == 4);
    CHECK(solver.solve().set.empty());
    solver.add_modular(0, -5);
    CHECK(solver.solve().value == -1);
  }
}

TEST_CASE("a move whose heavy entries cancel stays submodular") {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    INFO("seed ", seed);
    convex::Random random(seed);
    std::vector<double> table(64, 0.0);
    for (int entries = 0; entries < 8; ++entries) {
      const double size = random.below(2) == 0 ? 1e6 : 1e-6;
      table[random.below(64)] = size * random.uniform(-5, 5);
    }
    LabelProblem problem(3, 4);
    problem.add_table({2, 0, 1}, table);
    const LabelResult result = minimize(problem);
    CHECK(result.value == problem.value(result.labelling));
    CHECK(result.lower_bound <= std::ranges::min(table));
  }
}

TEST_CASE("a move is not lost beside a heavy pair") {
  LabelProblem problem(2, 14);
  problem.add_targets({8.6, 6}, {0.7, 3.8e-6}, {Distance::Kind::potts, 1});
  problem.add_pairs({{1, 0, 3.8e6}}, {Distance::Kind::quadratic});
  const LabelResult result =
      minimize(problem, {.start = {2, 4}, .solver = {.engine = Engine::oracle}});
  CHECK(result.labelling == std::vector{6, 6});
}

TEST_CASE(
    "among thousands of tied elements, the oracle engine picks the minimizer that flow does") {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    INFO("seed ", seed);
    const Problem problem = flow_problem(seed, 2000, Regime::ties);
    const Minimizer side = seed % 2 == 0 ? Minimizer::smallest : Minimizer::largest;
    const Result result = minimize(problem, {.engine = Engine::oracle, .minimizer = side});
    CHECK(result.status == Status::optimal);
    CHECK(result.set == minimize(problem, {.engine = Engine::flow, .minimizer = side}).set);
  }
}

}  // namespace
}  // namespace dsfm::test
