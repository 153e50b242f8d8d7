// The suite that every engine must pass.
#include <array>
#include <cmath>

#include "dsfm/minimize.hpp"
#include "generators/windows.hpp"
#include "sfm/random_problem.hpp"
#include "support/messages.hpp"

namespace dsfm::test {
namespace {

struct Variant {
  std::string name;
  Options options;
};

std::vector<Variant> variants() {
  return {{"oracle", {.engine = Engine::oracle}},
          {"oracle on black boxes", {.engine = Engine::oracle, .black_box = true}},
          {"automatic", {}},
          {"automatic without presolve", {.presolve = false}},
          {"automatic on black boxes", {.black_box = true}},
          {"descent", {.engine = Engine::descent, .presolve = false}},
          {"descent on black boxes", {.engine = Engine::descent, .black_box = true}},
          {"flow", {.engine = Engine::flow}},
          {"flow without presolve", {.engine = Engine::flow, .presolve = false}}};
}

void check_against_brute_force(const RandomProblem& random, const BruteForce& truth, double scale,
                               Options options) {
  const double rounding = 1e-12 * scale;
  options.threads = 1;
  options.progress = [&](const Progress& progress) {
    CHECK(progress.lower_bound <= truth.minimum + rounding);
    CHECK(progress.value >= truth.minimum - rounding);
    return true;
  };
  const Result result = minimize(random.problem, options);
  const double gap = result.value - result.lower_bound;
  CHECK(std::abs(result.value - random.value(mask_of(result.set))) <= rounding);
  CHECK(result.lower_bound <= truth.minimum + rounding);
  CHECK(result.value <= truth.minimum + 1e-6 * std::abs(truth.minimum) + 1e-5 * scale);

  // A minimum of zero among weights of 1e9 asks for a gap of 1e-6, which is below their rounding.
  const bool beyond_doubles = scale > 1 && std::abs(truth.minimum) < 1e-6 * scale;
  if (beyond_doubles && result.status == Status::stalled) {
    CHECK(gap <= 1e-9 * scale);
  } else {
    CHECK(result.status == Status::optimal);
    CHECK(gap <= 1e-6 * std::max(std::abs(result.value), std::min(1.0, 100 * scale)));
  }
  if (truth.margin > 1e-3 * scale) {
    CHECK(mask_of(result.set) ==
          (options.minimizer == Minimizer::smallest ? truth.smallest : truth.largest));
  }
}

void check_random_mixes(std::uint64_t first_seed, int count, double scale) {
  for (std::uint64_t seed = first_seed; seed < first_seed + count; ++seed) {
    INFO("seed ", seed);
    const bool flow_forms_only = seed % 3 != 0;
    const RandomProblem random =
        random_problem({.seed = seed,
                        .scale = scale,
                        .regime = seed % 2 == 0 ? Regime::ties : Regime::reals,
                        .flow_forms_only = flow_forms_only});
    const BruteForce truth = brute_force(random, 1e-12 * scale);
    for (Variant& variant : variants()) {
      INFO(variant.name);
      if (variant.options.engine == Engine::flow && !flow_forms_only) continue;
      variant.options.minimizer = seed % 4 < 2 ? Minimizer::smallest : Minimizer::largest;
      if (std::isinf(truth.minimum)) {
        check_error<Infeasible>("infeasible",
                                [&] { return minimize(random.problem, variant.options); });
      } else {
        check_against_brute_force(random, truth, scale, variant.options);
      }
    }
  }
}

TEST_CASE("random mixes of every family agree with brute force") { check_random_mixes(0, 6000, 1); }
TEST_CASE("random mixes with tiny weights agree with brute force") {
  check_random_mixes(10'000, 2000, 1e-9);
}
TEST_CASE("random mixes with huge weights agree with brute force") {
  check_random_mixes(20'000, 2000, 1e9);
}

// It takes a thousand times as long as the others, so it gets fewer and smaller problems.
TEST_CASE("the reference engine agrees with brute force") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    INFO("seed ", seed);
    const double scale = std::array{1.0, 1e-9, 1e9}.at(seed % 3);
    const RandomProblem random =
        random_problem({.seed = seed,
                        .most_elements = 4,
                        .scale = scale,
                        .regime = seed % 2 == 0 ? Regime::ties : Regime::reals});
    const BruteForce truth = brute_force(random, 1e-12 * scale);
    if (std::isinf(truth.minimum) || (scale > 1 && truth.minimum == 0)) continue;
    check_against_brute_force(random, truth, scale,
                              {.engine = Engine::reference,
                               .minimizer = seed % 4 < 2 ? Minimizer::smallest : Minimizer::largest,
                               .black_box = seed % 5 == 0});
  }
  check_error<std::length_error>("too large for the reference engine", [] {
    return minimize(generators::overlapping_windows(3, 4, 1), {.engine = Engine::reference});
  });
}

TEST_CASE("untouched elements follow the choice of minimizer") {
  for (auto& [name, options] : variants()) {
    CHECK(minimize(Problem(0), options).status == Status::optimal);
    CHECK(minimize(Problem(3), options).set.empty());
    options.minimizer = Minimizer::largest;
    CHECK(minimize(Problem(3), options).set == std::vector{0, 1, 2});
  }
}

TEST_CASE("the answer is the same on any number of threads") {
  const Problem problem = generators::overlapping_windows(9, 4, 1);
  for (auto& [name, options] : variants()) {
    options.threads = 1;
    const Result one = minimize(problem, options);
    options.threads = 3;
    const Result many = minimize(problem, options);
    CHECK(one.status == Status::optimal);
    CHECK(one.set == many.set);
    CHECK(one.lower_bound == many.lower_bound);
    CHECK(one.evaluations == many.evaluations);
  }
}

TEST_CASE("an early stop gives a feasible set, its value and a true bound") {
  Problem problem = generators::overlapping_windows(7, 4, 2);
  problem.include(5);
  problem.require(5, 6);
  problem.require(30, 31);
  const double minimum = minimize(problem).value;
  const std::atomic<bool> interrupt = true;
  const auto check_stops = [&](const Options& options, Status status) {
    Result result = minimize(problem, options);
    CHECK(result.status == status);
    CHECK(result.value == doctest::Approx(problem.value(result.set)).epsilon(1e-12));
    CHECK(result.lower_bound <= minimum);
    CHECK((options.black_box || std::isfinite(result.lower_bound)));
    return result;
  };
  for (const Variant& variant : variants()) {
    INFO(variant.name);
    Options options = variant.options;
    options.time_limit = 0;
    check_stops(options, Status::time_limit);
    options = variant.options;
    options.interrupt = &interrupt;
    check_stops(options, Status::interrupted);
    options = variant.options;
    if (options.engine != Engine::oracle && !options.black_box) continue;
    options.progress = [](const Progress&) { return false; };
    check_stops(options, Status::interrupted);
    options = variant.options;
    const std::int64_t most = std::min<std::int64_t>(4000, minimize(problem, options).evaluations);
    for (options.max_evaluations = 100; options.max_evaluations < most;
         options.max_evaluations += 700) {
      CHECK(check_stops(options, Status::evaluation_limit).evaluations <= options.max_evaluations);
    }
  }
}

TEST_CASE("a bad option is named") {
  check_error<std::invalid_argument>(
      "tolerance is nan", [] { return minimize(Problem(1), {.tolerance = std::nan("")}); });
  check_error<std::invalid_argument>("threads is -1",
                                     [] { return minimize(Problem(1), {.threads = -1}); });
}

}  // namespace
}  // namespace dsfm::test
