#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <thread>

#include "dsfm/check.hpp"
#include "dsfm/minimize.hpp"
#include "support/messages.hpp"
#include "support/random.hpp"

namespace dsfm::test {
namespace {

double split_root(const Subset& set) {
  return std::sqrt(set.size() * (set.support_size() - set.size()));
}

/// Overlapping runs of `width` elements under noisy weights.
template <class AddTerm>
Problem runs(int width, const AddTerm& add_term) {
  const int n = 6 * width;
  Problem problem(n);
  convex::Random random(1);
  for (Element v = 0; v < n; ++v)
    problem.add_modular({v}, {(2 * v < n ? -0.7 : 0.7) + 2 * random.normal()});
  std::vector<Element> support(width);
  for (int first = 0; first + width <= n; first += width / 2) {
    std::iota(support.begin(), support.end(), first);
    add_term(problem, support);
  }
  return problem;
}

double structured_minimum(int width) {
  return minimize(runs(width,
                       [](Problem& problem, const std::vector<Element>& support) {
                         problem.add_concave(support, std::vector(support.size(), 1.0),
                                             {Concave::Kind::split_sqrt});
                       }))
      .value;
}

TEST_CASE("a black box is never asked for a set twice, and every call is counted") {
  // Beyond 128 positions, sets are remembered by a hash.
  for (const int width : {12, 140}) {
    for (const Engine engine : {Engine::automatic, Engine::oracle, Engine::descent}) {
      std::map<std::vector<Element>, int> calls;
      const Problem problem =
          runs(width, [&](Problem& target, const std::vector<Element>& support) {
            const auto counted = [&calls, first = support[0]](const Subset& set) {
              std::vector<int> key(set.begin(), set.end());
              std::ranges::sort(key);
              key.push_back(first);
              ++calls[key];
              return split_root(set);
            };
            target.add_term(support, counted, {.thread_safe = false});
          });
      const Result result = minimize(problem, {.engine = engine});
      CHECK(result.value == doctest::Approx(structured_minimum(width)));
      CHECK(std::ranges::all_of(calls, [](const auto& entry) { return entry.second == 1; }));
      CHECK(result.evaluations == std::ssize(calls));
    }
  }
}

TEST_CASE("without memory the answer is the same, at more evaluations") {
  const Problem problem =
      runs(12, [](Problem& target, const auto& support) { target.add_term(support, split_root); });
  const Result forgetful = minimize(problem, {.engine = Engine::oracle, .memory_budget = 0});
  const Result normal = minimize(problem, {.engine = Engine::oracle});
  CHECK(forgetful.status == Status::optimal);
  CHECK(forgetful.set == normal.set);
  CHECK(forgetful.evaluations > normal.evaluations);
}

TEST_CASE("a term's own chain function is used, on the calling thread if it asks") {
  int chains = 0;
  const auto caller = std::this_thread::get_id();
  const ChainFunction chain = [&](std::span<const int> order, std::span<double> values) {
    CHECK(std::this_thread::get_id() == caller);
    ++chains;
    for (int j = 0; j <= std::ssize(order); ++j) values[j] = std::sqrt(j * (12 - j));
  };
  Problem problem = runs(12, [&](Problem& target, const auto& support) {
    target.add_term(support, split_root, {.chain = chain, .thread_safe = false});
  });
  CHECK(minimize(problem, {.engine = Engine::oracle}).value ==
        doctest::Approx(structured_minimum(12)));
  CHECK(chains > 0);
}

TEST_CASE("a faulty callable is reported with its term") {
  for (const Engine engine : {Engine::automatic, Engine::oracle, Engine::descent}) {
    const auto solve = [&](const SetFunction& function) {
      Problem problem(6);
      problem.add_modular({0, -9, 1, 2, -8, -5});
      problem.add_term({1, 2, 3, 4, 5}, function);
      problem.include(5);
      return minimize(problem, {.engine = engine});
    };
    check_error<TermError>("term 1: the function returned nan for the elements {", [&] {
      return solve([](const Subset& set) { return set.size() == 2 ? std::nan("") : 0; });
    });
    check_error<TermError>("term 1: the function threw: too big", [&] {
      return solve([](const Subset& set) {
        return set.size() < 4 ? 0.0 : throw std::length_error("too big");
      });
    });
  }
}

TEST_CASE("values that contradict submodularity end the run with a counterexample") {
  const Problem problem = runs(12, [](Problem& target, const auto& support) {
    target.add_term(support, [bumpy = support[0] == 30](const Subset& set) {
      return split_root(set) + (bumpy && set.size() % 2 == 1 && set.contains(3) ? 5 : 0);
    });
  });
  for (const Engine engine : {Engine::automatic, Engine::oracle, Engine::descent}) {
    check_error<NotSubmodular>("term 77: not submodular: adding",
                               [&] { return minimize(problem, {.engine = engine}); });
  }
}

TEST_CASE("a function can be called by itself") {
  CHECK(evaluate(split_root, 5, {3}) == 2);
  check_error<std::invalid_argument>("position 3", [] { return evaluate(split_root, 5, {3, 3}); });
  check_error<std::invalid_argument>("empty", [] { return find_counterexample(3, {}); });
}

TEST_CASE("the checker passes submodular functions") {
  for (const int size : {0, 1, 10, 200}) CHECK_FALSE(find_counterexample(size, split_root));
  CHECK_FALSE(find_counterexample(9, [](const Subset& set) { return 0.1 * set.size(); }));
}

TEST_CASE("the checker's counterexample is real") {
  // Only positions 2 and 5 reinforce each other.
  const auto value = [](const auto& set) {
    const auto has = [&](int j) { return std::ranges::find(set, j) != set.end(); };
    return std::sqrt(set.size()) + (has(2) && has(5) ? 1 : 0);
  };
  for (const int size : {8, 100}) {
    const auto found = find_counterexample(size, [&](const Subset& set) { return value(set); });
    REQUIRE(found);
    const auto gain = [&](std::vector<int> set) {
      const double before = value(set);
      set.push_back(found->added);
      return value(set) - before;
    };
    CHECK(std::ranges::includes(found->larger, found->smaller));
    CHECK(gain(found->smaller) == found->gain_on_smaller);
    CHECK(gain(found->larger) == found->gain_on_larger);
    CHECK(found->gain_on_larger > found->gain_on_smaller);
  }
}

}  // namespace
}  // namespace dsfm::test
