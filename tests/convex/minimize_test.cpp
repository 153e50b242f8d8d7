#include "dsfm/convex/minimize.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <thread>

#include "generators/convex_problems.hpp"
#include "support/messages.hpp"

namespace dsfm::convex {
namespace {

using generators::KnownProblem;
using test::check_error;

double value_at(const Problem& problem, const Vector& x) {
  double value = problem.linear().dot(x);
  for (const Term& term : problem.terms()) {
    Vector ignored = Vector::Zero(std::ssize(term.support));
    value += term.oracle(Vector(x(term.support)), ignored);
  }
  return value;
}

std::int64_t total_calls(const Result& result) {
  return std::reduce(result.calls.begin(), result.calls.end());
}

Result check_solves(const KnownProblem& known, Options options = {.absolute_tolerance = 0}) {
  const double rounding = 1e-13 * std::abs(known.optimum);
  options.progress = [&](const Progress& progress) {
    CHECK(progress.lower_bound <= known.optimum + rounding);
    CHECK(progress.value >= known.optimum - rounding);
    return true;
  };
  Result result = minimize(known.problem, options);
  CHECK(result.status == Status::optimal);
  CHECK(result.value - result.lower_bound <=
        std::max(options.absolute_tolerance, 1e-6 * std::abs(result.value)));
  CHECK(result.lower_bound <= known.optimum + rounding);
  CHECK(std::abs(result.value - value_at(known.problem, result.point)) <= 100 * rounding + 1e-300);
  return result;
}

Problem unit_box(int n) { return Problem(Box{Vector::Zero(n), Vector::Ones(n)}); }

Problem with_oracle(const Oracle& oracle) {
  Problem problem = generators::smooth_chain(3).problem;
  problem.add_term({{1}, oracle});
  return problem;
}

TEST_CASE("known optima are reached, and the bound is true in every round") {
  check_solves(generators::smooth_chain(1));
  check_solves(generators::smooth_chain(50, true));
  check_solves(generators::sparse_hinge(60, 300, 1));
  check_solves(generators::total_variation(10, 1));
}

TEST_CASE("a term that shares no coordinate is solved to a tight tolerance") {
  for (const int terms : {4, 8}) {
    for (std::uint64_t seed = 1; seed <= 8; ++seed) {
      INFO(terms, " terms, seed ", seed);
      const generators::KnownProblem known = generators::kinked_chain(terms, seed);
      const Result result = minimize(generators::as_one_term(known.problem),
                                     {.absolute_tolerance = 1e-9, .relative_tolerance = 0});
      CHECK(result.status == Status::optimal);
      CHECK(std::abs(result.value - known.optimum) <= 1e-9);
    }
  }
}

TEST_CASE("a piecewise linear function of many coordinates, as one term") {
  for (const int terms : {8, 16, 30, 100}) {
    const KnownProblem chain = generators::kinked_chain(terms, 1);
    check_solves({generators::as_one_term(chain.problem), chain.optimum});
  }
}

TEST_CASE("information crosses a long chain in few calls") {
  CHECK(std::ranges::max(check_solves(generators::smooth_chain(1000)).calls) <= 70);
}

TEST_CASE("the objective's scale does not change the run") {
  const KnownProblem known = generators::sparse_hinge(30, 100, 2);
  const Result plain = check_solves(known);
  for (const double scale : {0x1p-100, 0x1p100}) {
    Problem scaled(std::get<Box>(known.problem.domain()));
    scaled.add_linear(scale * known.problem.linear());
    for (const Term& term : known.problem.terms()) {
      scaled.add_term({term.support, [&term, scale](ConstVectorRef x, VectorRef subgradient) {
                         const double value = term.oracle(x, subgradient);
                         subgradient *= scale;
                         return scale * value;
                       }});
    }
    CHECK(check_solves({scaled, scale * known.optimum}).calls == plain.calls);
  }
}

TEST_CASE("a ball is a constraint, and its oracles are called only inside it") {
  const Vector centre = Eigen::Vector3d(1, 2, 3);
  const Vector target = Eigen::Vector3d(4, 6, 3);
  Problem problem(Ball{centre, 2});
  problem.add_term({{0, 1, 2}, [&](ConstVectorRef x, VectorRef gradient) {
                      CHECK((x - centre).norm() <= 2 + 1e-12);
                      gradient = (x - target).normalized();
                      return (x - target).norm();
                    }});
  CHECK(check_solves({problem, 5 - 2}).point.isApprox(Eigen::Vector3d(2.2, 3.6, 3), 1e-2));
}

TEST_CASE("degenerate problems") {
  SUBCASE("no coordinates") { CHECK(check_solves({unit_box(0), 0}).point.size() == 0); }
  SUBCASE("only a linear term") {
    Problem problem = unit_box(3);
    problem.add_linear(Eigen::Vector3d(1, -2, 0));
    check_solves({problem, -2});
  }
  SUBCASE("a pinned coordinate and a term on no coordinate") {
    Problem problem(Box{Eigen::Vector2d(-5, 2), Eigen::Vector2d(5, 2)});
    problem.add_term({{}, [](ConstVectorRef, const VectorRef&) { return 7.0; }});
    problem.add_term({{0, 1}, [](ConstVectorRef x, VectorRef subgradient) {
                        subgradient = (x[0] > x[1] ? 1 : -1) * Eigen::Vector2d(1, -1);
                        return std::abs(x[0] - x[1]);
                      }});
    CHECK(check_solves({problem, 7}).point[1] == 2);
  }
}

TEST_CASE("a term on thousands of coordinates") {
  // |x|/√n plus weights that sum to −2 is least at x = 1.
  constexpr int n = 3000;
  Problem problem = unit_box(n);
  problem.add_linear(Vector::Constant(n, -2.0 / n));
  std::vector<int> all(n);
  std::iota(all.begin(), all.end(), 0);
  problem.add_term({all, [](ConstVectorRef x, VectorRef gradient) {
                      gradient = x.normalized() / std::sqrt(n);
                      return x.norm() / std::sqrt(n);
                    }});
  check_solves({problem, -1});
}

TEST_CASE("the result is the same on any number of threads") {
  const Problem problem = generators::total_variation(14, 3).problem;
  const Result one = minimize(problem, {.threads = 1});
  const Result many = minimize(problem, {.threads = 4});
  CHECK(one.point == many.point);
  CHECK(one.lower_bound == many.lower_bound);
  CHECK(one.calls == many.calls);
}

TEST_CASE("an oracle that is not thread-safe stays on the calling thread") {
  const Problem source = generators::smooth_chain(200).problem;
  Problem problem(std::get<Box>(source.domain()));
  std::vector<std::thread::id> callers;
  for (const Term& term : source.terms()) {
    const auto recording = [&](ConstVectorRef x, const VectorRef& gradient) {
      callers.push_back(std::this_thread::get_id());
      return term.oracle(x, gradient);
    };
    problem.add_term({term.support, recording, false});
  }
  const Result result = minimize(problem, {.threads = 4});
  CHECK(std::ranges::count(callers, std::this_thread::get_id()) == total_calls(result));
}

TEST_CASE("every query goes through the executor, in one batch a round") {
  struct Backwards final : Executor {
    void run(const Problem& problem, std::span<Query> batch,
             const std::function<bool()>& /*cancelled*/) override {
      ++batches;
      queries += std::ssize(batch);
      std::for_each(batch.rbegin(), batch.rend(), [&](Query& query) { answer(problem, query); });
    }
    int batches = 0;
    std::int64_t queries = 0;
  } executor;
  const Result result =
      check_solves(generators::smooth_chain(20), {.absolute_tolerance = 0, .executor = &executor});
  CHECK(executor.queries == total_calls(result));
  CHECK(executor.batches <= result.rounds + 1);
}

TEST_CASE("an executor that drops a query is an error, in any round") {
  struct Tiring final : Executor {
    void run(const Problem& problem, std::span<Query> batch,
             const std::function<bool()>& /*cancelled*/) override {
      if (batches_left-- == 0) return;
      for (Query& query : batch) answer(problem, query);
    }
    int batches_left = 0;
  } executor;
  for (const int batches : {0, 2}) {
    executor.batches_left = batches;
    check_error<OracleError>("left a query unanswered", [&] {
      return minimize(generators::smooth_chain(3).problem, {.executor = &executor});
    });
  }
}

TEST_CASE("an early stop gives a point, its value and a true bound") {
  const KnownProblem known = generators::total_variation(8, 1);
  const std::atomic<bool> interrupt = true;
  const auto check_stops = [&](const Options& options, Status status) {
    Result result = minimize(known.problem, options);
    CHECK(result.status == status);
    CHECK(result.lower_bound <= known.optimum);
    CHECK(result.value == doctest::Approx(value_at(known.problem, result.point)).epsilon(1e-12));
    return result;
  };
  check_stops({.time_limit = 0}, Status::time_limit);
  check_stops({.interrupt = &interrupt}, Status::interrupted);
  CHECK(
      check_stops({.progress = [](const Progress& p) { return p.round < 3; }}, Status::interrupted)
          .rounds == 3);
  for (std::int64_t limit = 200; limit < 1000; limit += 97) {
    CHECK(total_calls(check_stops({.max_calls = limit}, Status::evaluation_limit)) <= limit);
  }
  check_stops({.absolute_tolerance = 0, .relative_tolerance = 0}, Status::stalled);
}

TEST_CASE("a faulty oracle is reported with its term") {
  const auto check_blames = [](const std::string& cause, const Oracle& oracle) {
    check_error<OracleError>("term 4: " + cause, [&] { return minimize(with_oracle(oracle)); });
  };
  check_blames("the oracle threw: no disk", [](ConstVectorRef, const VectorRef&) -> double {
    throw std::runtime_error("no disk");
  });
  check_blames("the oracle returned the value nan",
               [](ConstVectorRef, const VectorRef&) { return std::nan(""); });
  check_blames("the oracle's subgradient holds inf", [](ConstVectorRef, VectorRef subgradient) {
    subgradient[0] = HUGE_VAL;
    return 0.0;
  });
  check_blames("not convex", [](ConstVectorRef x, VectorRef gradient) {
    gradient[0] = -2 * x[0];
    return -x[0] * x[0];
  });
  check_blames("not convex", [](ConstVectorRef x, VectorRef wrong_sign) {
    wrong_sign[0] = -1;
    return x[0];
  });
}

TEST_CASE("bad input names its culprit") {
  const Oracle zero = [](ConstVectorRef, const VectorRef&) { return 0.0; };
  using Bad = std::invalid_argument;
  check_error<Bad>("coordinate 0: [1, 0]", [] {
    return Problem(Box{Vector::Ones(1), Vector::Zero(1)});
  });
  check_error<Bad>("1 lower bounds and 2 upper", [] {
    return Problem(Box{Vector::Zero(1), Vector::Ones(2)});
  });
  check_error<Bad>("the weight inf", [] { unit_box(2).add_linear(0, HUGE_VAL); });
  check_error<Bad>("3 weights", [] { unit_box(2).add_linear(Vector::Ones(3)); });
  check_error<Bad>("start is outside the ball", [] {
    return minimize(Problem(Ball{Vector::Zero(2), 1}), {.start = Vector::Ones(2)});
  });
  check_error<Bad>("radius is 0", [] { return Problem(Ball{Vector::Zero(1), 0}); });
  check_error<Bad>("term 0: coordinate 2", [&] { unit_box(2).add_term({{2}, zero}); });
  check_error<Bad>("listed twice", [&] { unit_box(2).add_term({{1, 1}, zero}); });
  check_error<Bad>("oracle is empty", [] { unit_box(2).add_term({{1}, {}}); });
  check_error<Bad>("relative_tolerance",
                   [] { return minimize(unit_box(1), {.relative_tolerance = -1}); });
}

}  // namespace
}  // namespace dsfm::convex
