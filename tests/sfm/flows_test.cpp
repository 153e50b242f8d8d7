#include <algorithm>
#include <map>

#include "dsfm/dsfm.hpp"
#include "support/messages.hpp"
#include "support/random.hpp"

namespace dsfm::test {
namespace {

TEST_CASE("the flow of a cut is feasible, and as large as the cut") {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    INFO("seed ", seed);
    convex::Random random(seed);
    const int n = 3 + random.below(40);
    const double unit = seed % 2 == 0 ? 1 : 0.1;
    std::vector<TwoWayEdge> edges(random.below(4 * n));
    std::map<std::pair<Element, Element>, double> room;
    for (TwoWayEdge& edge : edges) {
      edge = {random.below(n), random.below(n), unit * random.below(4), unit * random.below(4)};
      room[{edge.from, edge.to}] += edge.forward;
      room[{edge.to, edge.from}] += edge.backward;
    }
    std::vector<double> weights(n, 0.0);
    for (Element v = 2; v < n && seed % 3 == 0; ++v) weights[v] = unit * (random.below(7) - 3);
    Problem problem(n);
    add_two_way_cut(problem, edges);
    problem.add_modular(weights);
    problem.include(0);
    problem.exclude(1);
    const Result result = minimize(problem, {.certificate = true});

    std::vector<double> sent(n, 0.0);
    for (const auto& [from, to, amount] : flows_of(problem, result.certificate.value())) {
      CHECK(amount > 0);
      CHECK((room[{from, to}] -= amount) >= -1e-9);
      sent[from] += amount;
      sent[to] -= amount;
    }
    double value = sent[0];
    for (Element v = 2; v < n; ++v) {
      CHECK(sent[v] <= std::max(0.0, -weights[v]) + 1e-9);
      CHECK(sent[v] >= std::min(0.0, -weights[v]) - 1e-9);
      if (weights[v] < 0) value += sent[v] + weights[v];
    }
    CHECK(value == doctest::Approx(result.value));
  }
}

TEST_CASE("a two-way edge costs its own weight each way, and only cuts have flows") {
  Problem problem(3);
  add_two_way_cut(problem, {{0, 1, 2, 5}, {1, 2, 1, 1}});
  CHECK(problem.value({0}) == 2);
  CHECK(problem.value({1}) == 6);
  check_error<NotSubmodular>("backward weight is -1", [&] {
    add_two_way_cut(problem, {{0, 1, 2, -1}});
  });
  check_error<std::invalid_argument>("rejected", [&] { return flows_of(problem, {}); });
  problem.add_hyperedge({0, 1, 2});
  check_error<std::invalid_argument>("only a problem of cuts",
                                     [&] { return flows_of(problem, {}); });
}

}  // namespace
}  // namespace dsfm::test
