#include <algorithm>
#include <cmath>
#include <numeric>
#include <thread>

#include "dsfm/dsfm.hpp"
#include "generators/wide_terms.hpp"
#include "support/messages.hpp"

namespace dsfm::test {
namespace {

/// Answers from a twin of the problem, so that the run's own functions need never be called.
class Relay final : public ChainExecutor {
 public:
  explicit Relay(const Problem& twin) : twin_(twin) {}

  void run(const Problem& /*problem*/, std::span<ChainQuery> batch,
           const std::function<bool()>& /*cancelled*/) override {
    CHECK(std::this_thread::get_id() == caller_);
    largest_batch = std::max(largest_batch, batch.size());
    for (ChainQuery& query : batch) {
      CHECK(std::ranges::count(batch, query.term, &ChainQuery::term) == 1);
      answer(twin_, query);
      spoil(query);
    }
  }

  std::size_t largest_batch = 0;
  std::function<void(ChainQuery&)> spoil = [](ChainQuery&) {};

 private:
  const Problem& twin_;
  std::thread::id caller_ = std::this_thread::get_id();
};

/// Black boxes on overlapping runs, beside a cut and a requirement.
Problem boxes_on_runs(int n, int width, const SetFunction& function) {
  Problem problem(n);
  for (Element v = 0; v < n; ++v)
    problem.add_modular({v}, {v * 37 % 11 - 5.3 + (2 * v < n ? -1 : 1)});
  add_grid_cut(problem, {1, n}, {0, 1}, {}, 0.5);
  problem.require(1, n - 2);
  problem.include(3);
  std::vector<Element> support(width);
  for (int first = 0; first + width <= n; first += width / 2) {
    std::iota(support.begin(), support.end(), first);
    problem.add_term(support, function);
  }
  return problem;
}

double split_cost(const Subset& set) {
  return std::sqrt(set.size() * (set.support_size() - set.size()));
}

double never_called(const Subset& /*set*/) {
  throw std::logic_error("an evaluation went round the executor");
}

TEST_CASE("every evaluation leaves through the executor, and the answer is the same") {
  for (const auto& [n, width] : {std::pair(60, 6), std::pair(12, 4), std::pair(400, 200)}) {
    const Problem twin = boxes_on_runs(n, width, split_cost);
    const Problem problem = boxes_on_runs(n, width, never_called);
    for (const Engine engine : {Engine::automatic, Engine::oracle}) {
      Relay relay(twin);
      Options options{
          .engine = engine, .tolerance = n == 12 ? 0 : 1e-6, .threads = 3, .certificate = true};
      const Result direct = minimize(twin, options);
      options.executor = &relay;
      const Result relayed = minimize(problem, options);
      CHECK(relayed.set == direct.set);
      CHECK(relayed.lower_bound == direct.lower_bound);
      CHECK(relayed.calls == direct.calls);
      CHECK(relay.largest_batch == 2 * n / width - 1);
      CHECK(verify(twin, relayed.certificate.value()).accepted);
    }
  }
}

TEST_CASE("a path asks through the executor too") {
  const Problem twin = boxes_on_runs(20, 4, split_cost);
  Relay relay(twin);
  const std::vector weights(20, 1.0);
  const Path path =
      parametric_path(boxes_on_runs(20, 4, never_called), weights, {.executor = &relay});
  CHECK(path.order == parametric_path(twin, weights).order);
}

TEST_CASE("an executor that fails its queries is an error, and never an answer") {
  const Problem problem = boxes_on_runs(12, 4, split_cost);
  Relay relay(problem);
  const auto solve = [&] { return minimize(problem, {.executor = &relay}); };
  relay.spoil = [](ChainQuery& query) { query.answered = false; };
  check_error<TermError>("the executor left a query unanswered", solve);
  relay.spoil = [](ChainQuery& query) { query.values.back() = HUGE_VAL; };
  check_error<TermError>("the function returned inf for the elements", solve);
}

TEST_CASE("a query is answered where it is wanted, along a chain or a walk") {
  const Problem problem = generators::iwata(5, 1).problem();
  const double wanted = std::nan("");
  std::vector values{wanted, 77.0, wanted, wanted};
  const std::vector walk{4, 2, 4, 0};
  ChainQuery query{1, walk, 1, values};
  answer(problem, query);
  CHECK(query.answered);
  CHECK(values == std::vector{problem.value({4}), 77.0, problem.value({2}), problem.value({0, 2})});
  query.term = 0;
  check_error<TermError>("no function to call", [&] { answer(problem, query); });
  query = {1, walk, 2, values};
  check_error<TermError>("wrong number of values", [&] { answer(problem, query); });
}

}  // namespace
}  // namespace dsfm::test
