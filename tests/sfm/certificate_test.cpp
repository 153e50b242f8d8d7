#include <array>
#include <cmath>
#include <numeric>

#include "dsfm/dsfm.hpp"
#include "sfm/random_problem.hpp"
#include "support/messages.hpp"
#include "support/random.hpp"

namespace dsfm::test {
namespace {

TEST_CASE("every route's certificate proves its answer") {
  for (std::uint64_t seed = 0; seed < 2400; ++seed) {
    INFO("seed ", seed);
    const double scale = std::array{1.0, 1.0, 1e-9, 1e9}.at(seed / 3 % 4);
    const RandomProblem random =
        random_problem({.seed = seed,
                        .most_elements = 10,
                        .scale = scale,
                        .regime = seed % 2 == 0 ? Regime::ties : Regime::reals});
    const double minimum = brute_force(random, 0).minimum;
    if (std::isinf(minimum)) continue;
    const Options options{
        .engine = std::array{Engine::oracle, Engine::automatic, Engine::descent}.at(seed % 3),
        .threads = 1,
        .black_box = seed % 7 == 0,
        .certificate = true};
    const Result result = minimize(random.problem, options);
    const Verdict verdict = verify(random.problem, result.certificate.value());
    INFO(verdict.fault);
    REQUIRE(verdict.accepted);
    CHECK(std::abs(verdict.value - result.value) <= 1e-11 * scale);
    CHECK(verdict.lower_bound <= minimum + 1e-11 * scale);
    CHECK(verdict.lower_bound >= result.lower_bound - 1e-8 * scale);
  }
}

/// A noisy strip under black-box regions, of which presolve decides much but not all.
Problem strip(double changed_weight = 1) {
  constexpr int n = 240;
  Problem problem(n);
  convex::Random random(3);
  for (Element v = 0; v < n; ++v)
    problem.add_modular({v}, {(v < n / 2 ? -1 : 1) * (v % 120 < 60 ? 3 : 0.1) + random.normal()});
  add_grid_cut(problem, {1, n}, {0, 1}, {}, 0.5);
  problem.add_hyperedge({0, 1, 2, 3}, changed_weight);
  for (Element first = 0; first < n; first += 12) {
    std::vector<Element> region(12);
    std::iota(region.begin(), region.end(), first);
    problem.add_term(region,
                     [](const Subset& set) { return 0.03 * set.size() * (12 - set.size()); });
  }
  return problem;
}

TEST_CASE("a certificate survives presolve, and says what it assumes") {
  const Result result = minimize(strip(), {.certificate = true});
  CHECK(result.routing.presolved > 0);
  CHECK(result.routing.by_oracle > 0);
  const Verdict verdict = verify(strip(), result.certificate.value());
  CHECK(verdict.accepted);
  CHECK(verdict.assumes_submodularity);
  CHECK(verdict.value - verdict.lower_bound < 1e-6);
  CHECK_FALSE(minimize(strip()).certificate);
}

TEST_CASE("a run that stops early gives a certificate of a weaker bound") {
  const Verdict verdict = verify(
      strip(), minimize(strip(), {.time_limit = 0, .certificate = true}).certificate.value());
  CHECK(verdict.accepted);
  CHECK(verdict.lower_bound < minimize(strip()).value);
}

TEST_CASE("an optimum gets a whole proof even after the time has run out") {
  Problem problem(3);
  problem.add_hyperedge({0, 1, 2}, 3);
  problem.include(0);
  problem.include(1);
  problem.exclude(2);
  const Result result = minimize(problem, {.time_limit = 0, .certificate = true});
  CHECK(result.status == Status::optimal);
  CHECK(verify(problem, result.certificate.value()).lower_bound == 3);
}

TEST_CASE("a certificate is refused where none can be given") {
  check_error<std::invalid_argument>(
      "no certificate", [] { return parametric_path(Problem(1), {1}, {.certificate = true}); });
}

TEST_CASE("an altered set, vector, weight or problem is rejected") {
  const Problem problem = strip();
  const Certificate honest = minimize(problem, {.certificate = true}).certificate.value();
  const auto check_rejects = [&](const std::string& fault,
                                 const std::function<void(Certificate&)>& alter) {
    Certificate altered = honest;
    alter(altered);
    const Verdict verdict = verify(problem, altered);
    CHECK_FALSE(verdict.accepted);
    check_mentions(verdict.fault, fault);
  };
  check_rejects("the set's value is", [](Certificate& c) { c.set.pop_back(); });
  check_rejects("does not exist", [](Certificate& c) { c.set.push_back(240); });
  check_rejects("the vectors prove", [](Certificate& c) { c.lower_bound += 0.01; });
  check_rejects("term 1, the edge on the elements {1, 2}",
                [](Certificate& c) { c.entries[2] += 0.001; });
  check_rejects("term 0, the edge", [](Certificate& c) { c.entries[1] = -(c.entries[0] = 0.6); });
  check_rejects("the hyperedge on the elements {0, 1, 2, 3}",
                [](Certificate& c) { c.entries[c.starts[239]] -= 0.001; });
  check_rejects("not the convex combination", [](Certificate& c) { c.entries.back() += 0.001; });
  check_rejects("not the convex combination",
                [](Certificate& c) { c.orderings[0].weight *= 1.001; });
  check_rejects("no permutation",
                [](Certificate& c) { c.orderings[0].positions[0] = c.orderings[0].positions[1]; });
  check_rejects("has 259 vectors", [](Certificate& c) { c.starts.pop_back(); });

  check_mentions(verify(strip(2), honest).fault, "another problem");
  Problem other = problem;
  other.exclude(honest.set[0]);
  check_mentions(verify(other, honest).fault, "hard constraint");
}

}  // namespace
}  // namespace dsfm::test
