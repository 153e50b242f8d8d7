// Descent at sizes where it is chosen. The shared suite of engines tries it on small problems.
#include <algorithm>
#include <cmath>

#include "dsfm/dsfm.hpp"
#include "generators/large_sums.hpp"
#include "sfm/random_problem.hpp"
#include "support/messages.hpp"
#include "support/random.hpp"
#include "support/scratch_file.hpp"

namespace dsfm::test {
namespace {

constexpr int least_for_descent = 2500;

void check_proof(const Problem& problem, const Result& result) {
  const Verdict verdict = verify(problem, result.certificate.value());
  INFO(verdict.fault);
  REQUIRE(verdict.accepted);
  CHECK(verdict.value - verdict.lower_bound <= 1e-6 * std::abs(verdict.value));
}

TEST_CASE("descent is chosen for large sums, and finds the set that flow does") {
  for (const std::string_view kind : generators::large_sum_kinds) {
    INFO(kind);
    const Problem problem = generators::large_sum(kind, least_for_descent, 7);
    const Result result =
        minimize(problem, {.engine = kind == "patches" ? Engine::descent : Engine::automatic,
                           .threads = 1,
                           .certificate = true});
    CHECK(result.status == Status::optimal);
    CHECK(result.routing.by_descent > 0);
    check_proof(problem, result);
    if (kind == "facility-boxes") continue;
    CHECK(result.set == minimize(generators::large_sum(kind, least_for_descent, 7, false),
                                 {.engine = Engine::flow})
                            .set);
  }
}

TEST_CASE("descent settles thousands of ties, hard constraints and heavy weights as flow does") {
  for (std::uint64_t seed = 0; seed < 32; ++seed) {
    INFO("seed ", seed);
    const auto regime = static_cast<Regime>(seed % regimes);
    Problem problem = flow_problem(seed, 1000, regime);
    convex::Random random(seed);
    for (int count = 0; count < 100 && seed % 3 == 0; ++count)
      problem.require(random.below(500), random.below(500));
    problem.include(7);
    problem.exclude(900);
    const Minimizer side = seed / regimes % 2 == 0 ? Minimizer::smallest : Minimizer::largest;
    const Result flow = minimize(problem, {.engine = Engine::flow, .minimizer = side});
    const Result result = minimize(problem, {.engine = Engine::descent,
                                             .minimizer = side,
                                             .presolve = false,
                                             .black_box = seed >= 16 && regime != Regime::logs});
    CHECK(result.status == Status::optimal);
    CHECK(result.lower_bound <= flow.value + 1e-14 * std::abs(flow.value));
    if (is_whole(regime) || regime == Regime::reals) CHECK(result.set == flow.set);
  }
}

/// Answers on the calling thread, last query first.
class Backwards final : public ChainExecutor {
 public:
  void run(const Problem& problem, std::span<ChainQuery> batch,
           const std::function<bool()>& /*cancelled*/) override {
    ++batches;
    for (std::size_t i = batch.size(); i-- > 0;) answer(problem, batch[i]);
  }

  std::int64_t batches = 0;
};

TEST_CASE("descent takes the same steps on any threads, through an executor, and from a journal") {
  for (const char* const kind : {"hyper-sqrt", "grid-boxes", "facility-boxes"}) {
    INFO(kind);
    const Problem problem = generators::large_sum(kind, 6000, 3);
    const Result alone = minimize(problem, {.threads = 1});
    const auto check_same = [&](const Options& options) {
      Result result = minimize(problem, options);
      CHECK(result.set == alone.set);
      CHECK(result.lower_bound == alone.lower_bound);
      CHECK(result.calls == alone.calls);
      return result;
    };
    check_same({.threads = 3, .progress = [](const Progress&) { return true; }});
    Backwards executor;
    const ScratchFile journal;
    check_same({.threads = 2, .executor = &executor, .journal = journal.path});
    CHECK(100 * executor.batches <= alone.evaluations);
    CHECK(check_same({.threads = 3, .journal = journal.path}).from_journal == alone.evaluations);
  }
}

TEST_CASE("descent has a true bound and a proof of it wherever it stops") {
  const Problem problem = generators::large_sum("boxes-16", least_for_descent, 5);
  const Result whole = minimize(problem);
  for (std::int64_t limit = 1000; limit < whole.evaluations; limit += whole.evaluations / 7) {
    const Result result = minimize(problem, {.max_evaluations = limit});
    CHECK(result.status == Status::evaluation_limit);
    CHECK(result.evaluations <= limit);
    CHECK(result.lower_bound <= whole.value);
  }
  for (const int reports : {1, 4, 9}) {
    const auto progress = [&, left = reports](const Progress& now) mutable {
      CHECK(now.lower_bound <= whole.value);
      CHECK(now.value >= whole.value - 1e-9);
      return --left > 0;
    };
    const Result result = minimize(problem, {.certificate = true, .progress = progress});
    CHECK(result.status == Status::interrupted);
    CHECK(result.lower_bound <= whole.value);
    CHECK(verify(problem, result.certificate.value()).lower_bound >= result.lower_bound - 1e-6);
  }
  CHECK(minimize(problem, {.tolerance = 0.01}).evaluations < whole.evaluations);
}

TEST_CASE("descent starts again once fixed elements have narrowed a box over the whole picture") {
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    INFO("seed ", seed);
    const Problem problem = generators::large_sum("grid-one-box", 10'000, seed);
    const Result flow = minimize(generators::large_sum("grid-one-box", 10'000, seed, false),
                                 {.engine = Engine::flow});
    const Result result = minimize(problem);
    CHECK(result.status == Status::optimal);
    CHECK(result.set == flow.set);
    // A run that must prove its own answer cannot start again.
    CHECK(result.evaluations < minimize(problem, {.certificate = true}).evaluations);
    const Result stopped = minimize(problem, {.max_evaluations = result.evaluations - 3000});
    CHECK(stopped.lower_bound <= flow.value);
    CHECK(stopped.value - stopped.lower_bound < 1);
  }
}

TEST_CASE("dear calls go to the oracle engine") {
  const Problem problem = generators::large_sum("grid-boxes", least_for_descent, 2);
  const Result dear = minimize(problem, {.call_seconds = 1e-3});
  CHECK(dear.routing.by_descent == 0);
  CHECK(dear.set == minimize(problem, {.call_seconds = 1e-7}).set);
  check_error<std::invalid_argument>("call_seconds is -1",
                                     [&] { return minimize(problem, {.call_seconds = -1}); });
}

TEST_CASE("descent hands over a chain along which flow must travel far") {
  constexpr int length = 6000;
  Problem problem(length);
  problem.add_modular({0, length - 1}, {-10, 10});
  for (Element v = 0; v + 1 < length; ++v) problem.add_cut({{v, v + 1, v == 4000 ? 0.75 : 1}});
  const Result result = minimize(problem, {.engine = Engine::descent, .presolve = false});
  CHECK(result.status == Status::optimal);
  CHECK(result.set == range(0, 4001));
}

}  // namespace
}  // namespace dsfm::test
