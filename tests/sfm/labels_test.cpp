#include "dsfm/labels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "support/messages.hpp"
#include "support/random.hpp"

namespace dsfm::test {
namespace {

using Labelling = std::vector<int>;
using enum Distance::Kind;

constexpr int variables = 6;

struct RandomLabels {
  RandomLabels(std::uint64_t seed, int label_count)
      : random(seed), labels(label_count), problem(variables, labels) {}

  std::vector<double> numbers(std::size_t count, double most) {
    std::vector<double> result(count);
    for (double& number : result) number = random.uniform(0, most);
    return result;
  }

  std::vector<Edge> edges() {
    std::vector<Edge> result(8);
    for (Edge& edge : result) {
      edge.from = random.below(variables);
      edge = {edge.from, (edge.from + 1 + random.below(variables - 1)) % variables,
              random.uniform()};
    }
    return result;
  }

  void add_costs() { problem.add_costs(numbers(static_cast<std::size_t>(variables) * labels, 5)); }

  [[nodiscard]] double brute_force() const {
    double best = HUGE_VAL;
    Labelling labelling(variables);
    for (int code = 0; code < std::pow(labels, variables); ++code) {
      for (int v = 0, rest = code; v < variables; ++v, rest /= labels) labelling[v] = rest % labels;
      best = std::min(best, problem.value(labelling));
    }
    return best;
  }

  LabelResult solve(LabelMethod method) const {  // NOLINT(modernize-use-nodiscard): it also checks.
    const double minimum = brute_force();
    double previous = HUGE_VAL;
    const auto watch = [&](const Progress& progress) {
      CHECK(progress.value <= std::exchange(previous, progress.value));
      return true;
    };
    LabelResult result =
        minimize(problem, {.method = method, .solver = {.threads = 1, .progress = watch}});
    CHECK(result.value == problem.value(result.labelling));
    CHECK(result.lower_bound <= minimum + 1e-12);
    CHECK((result.status == Status::local_optimum ||
           (result.status == Status::optimal && result.value <= minimum + 1e-5)));
    return result;
  }

  /// Tries giving every set of variables their other label.
  void check_no_gain(const LabelResult& result, const std::function<int(int label)>& other) const {
    for (unsigned set = 0; set < 1U << variables; ++set) {
      Labelling moved = result.labelling;
      for (int v = 0; v < variables; ++v)
        moved[v] = (set >> v & 1U) != 0 ? other(moved[v]) : moved[v];
      REQUIRE(problem.value(moved) >= result.value - 1e-9);
    }
  }

  convex::Random random;
  int labels;
  LabelProblem problem;
};

TEST_CASE("each labelling term has its documented value") {
  LabelProblem problem({3, 3, 3, 2});
  const Labelling labelling = {2, 0, 2, 1};
  auto added = [&, before = 0.0](TermId /*term*/) mutable {
    return problem.value(labelling) - std::exchange(before, problem.value(labelling));
  };
  CHECK(added(problem.add_costs({0, 0, 1, 2, 0, 0, 0, 0, 4, 0, 8})) == 15);
  CHECK(added(problem.add_targets({0.5, 0, 0, 0}, {4, 1, 0, 1}, {quadratic})) == 10);
  CHECK(added(problem.add_pairs({{0, 1, 3}, {0, 2, 5}}, {linear, 1.5})) == 4.5);
  CHECK(added(problem.add_pair_tables({{0, 1, 2}}, {0, 1, 2, 3, 4, 5, 6, 7, 8})) == 12);
  CHECK(added(problem.add_table({3, 1}, {0, 1, 2, 3, 4, 5})) == 3);
  CHECK(added(problem.add_region({0, 1, 2}, 7, 9)) == 7);
  CHECK(added(problem.add_region({0, 1, 3}, 2, 9)) == 3);
  check_error<TermError>("there is no variable 4", [&] { problem.add_pairs({{0, 4, 1}}, {}); });
  check_error<TermError>("term 7: expected 6 values", [&] { problem.add_table({3, 1}, {0}); });
  check_error<std::invalid_argument>("variable 3 has no label 2", [&] {
    return problem.value({0, 0, 0, 2});
  });
  check_error<std::invalid_argument>("a labelling of 1 variables",
                                     [&] { return problem.value({0}); });
  check_error<std::invalid_argument>("no variable 3 with a label 2", [&] { problem.fix(3, 2); });
  check_error<TermError>("to itself", [&] { problem.add_pairs({{1, 1, 1}}, {}); });
  check_error<std::invalid_argument>("needs a label", [] { return LabelProblem(2, 0); });
  check_error<std::invalid_argument>("effort", [&] { return minimize(problem, {.effort = 0}); });
  check_error<TermError>("over the limit", [] {
    std::vector<int> all(17);
    std::iota(all.begin(), all.end(), 0);
    LabelProblem(17, 1).add_table(all, {0});
  });
  const LabelProblem copy = problem;
  problem.add_table({}, {1});
  CHECK((copy.terms() + 1 == problem.terms() &&
         copy.value(labelling) + 1 == problem.value(labelling)));
}

TEST_CASE("convex pair costs on ordered labels are solved exactly") {
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    INFO("seed ", seed);
    RandomLabels model(seed, 2 + static_cast<int>(seed % 3));
    if (seed / 3 % 2 == 0) {
      model.add_costs();
    } else {
      model.problem.add_targets(model.numbers(variables, model.labels), model.numbers(variables, 2),
                                {seed % 5 < 2 ? linear : quadratic});
    }
    model.problem.add_pairs(model.edges(), {seed / 6 % 2 == 0 ? linear : quadratic});
    if (seed % 7 == 0) model.problem.fix(2, 1);
    if (seed % 11 == 0) {
      std::vector<double> monge(model.labels * model.labels);
      for (int entry = 0; entry < model.labels * model.labels; ++entry)
        monge[entry] = -std::sqrt(entry / model.labels * (entry % model.labels));
      model.problem.add_pair_tables(model.edges(), monge);
    }
    CHECK(model.solve(LabelMethod::automatic).status == Status::optimal);
  }
}

TEST_CASE("with metric pairs and robust regions, no expansion or swap improves its own answer") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    INFO("seed ", seed);
    RandomLabels model(seed, 4);
    model.add_costs();
    model.problem.add_pairs(model.edges(), seed % 2 == 0 ? Distance{potts} : Distance{linear, 2});
    model.problem.add_region({0, 1, 2, 4, 5}, model.random.uniform(0, 2),
                             model.random.uniform(0, 3));
    const LabelResult expanded = model.solve(LabelMethod::expansion);
    CHECK(expanded.bounded_moves == 0);
    for (int alpha = 0; alpha < 4; ++alpha)
      model.check_no_gain(expanded, [&](int) { return alpha; });

    model.problem.add_pairs(model.edges(), {quadratic, 5});
    const LabelResult swapped = model.solve(LabelMethod::swap);
    CHECK(swapped.bounded_moves == 0);
    for (int pair = 0; pair < 16; ++pair) {
      model.check_no_gain(swapped, [a = pair / 4, b = pair % 4](int label) {
        return label == a ? b : label == b ? a : label;
      });
    }
  }
}

TEST_CASE("in moves that are not submodular, the energy never rises") {
  std::int64_t in_part = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    INFO("seed ", seed);
    RandomLabels model(seed, 3);
    model.add_costs();
    model.problem.add_pair_tables(model.edges(), model.numbers(9, 4));
    model.problem.add_table({4, 0, 3}, model.numbers(27, 4));
    in_part +=
        model.solve(seed % 2 == 0 ? LabelMethod::expansion : LabelMethod::swap).bounded_moves;
  }
  CHECK(in_part > 0);
}

TEST_CASE("forbidden labels, and early stops") {
  constexpr double never = HUGE_VAL;
  LabelProblem problem(2, 3);
  problem.add_costs({0, 1, 5, 0, 3, never});
  problem.add_table({0, 1}, {never, 0, 0, 0, never, 0, 0, 0, never});
  CHECK(minimize(problem).labelling == Labelling{1, 0});
  CHECK(minimize(problem, {.start = {2, 1}, .solver = {.time_limit = 0}}).status ==
        Status::time_limit);
  problem.fix(1, 2);
  check_error<Infeasible>("every label of variable 1", [&] { return minimize(problem); });
}

/// Pixel v is the variable places[v].
LabelProblem picture_problem(std::uint64_t seed, std::span<const int> places, int width) {
  constexpr int labels = 5;
  convex::Random random(seed);
  const auto number = [&](double most) {
    return seed % 2 == 0 ? std::ceil(random.uniform(0, most)) : random.uniform(0, most);
  };
  const auto pixels = static_cast<int>(places.size());
  LabelProblem problem(pixels, labels);
  std::vector<double> costs(places.size() * labels);
  for (const int place : places)
    std::generate_n(&costs[place * labels], labels, [&] { return number(20); });
  costs[places[7] * labels + 1] = seed % 3 == 0 ? 1e18 : std::numeric_limits<double>::infinity();
  problem.add_costs(costs);
  problem.fix(places[11], 3);
  const auto edges_at = [&](std::initializer_list<int> steps) {
    std::vector<Edge> edges;
    for (const int step : steps) {
      for (int v = 0; v + step < pixels; ++v)
        edges.push_back({places[v + step], places[v], number(4)});
    }
    return edges;
  };
  const std::array<Distance, 4> distances{{{potts}, {linear, 2}, {quadratic, 5}, {linear}}};
  problem.add_pairs(edges_at({1, width, 1}), distances.at(seed / 2 % 4));
  if (seed % 5 == 0) problem.add_pairs(edges_at({width + 1}), {});
  std::vector<double> table(std::size_t{labels} * labels);
  for (double& entry : table) entry = number(2);
  if (seed % 7 == 0) problem.add_pair_tables(edges_at({width - 1}), table);
  return problem;
}

TEST_CASE("moves on a grid's stencils are those on the same pairs in no order") {
  constexpr int width = 23;
  std::vector<int> in_order(std::size_t{width} * 19);
  std::iota(in_order.begin(), in_order.end(), 0);
  std::vector<int> scattered = in_order;
  for (int& place : scattered) place = place * 101 % (width * 19);
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    INFO("seed ", seed);
    const LabelOptions options{.method =
                                   seed % 9 == 8 ? LabelMethod::swap : LabelMethod::expansion};
    const LabelProblem grid = picture_problem(seed, in_order, width);
    const LabelResult result = minimize(grid, options);
    const LabelResult listed = minimize(picture_problem(seed, scattered, width), options);
    CHECK(result.value == listed.value);
    CHECK(std::ranges::equal(result.labelling, scattered, {}, {},
                             [&](int place) { return listed.labelling[place]; }));
    // With no memory, no move starts from an earlier flow.
    CHECK(minimize(grid, {.method = options.method, .solver = {.memory_budget = 0}}).labelling ==
          result.labelling);
  }
}

}  // namespace
}  // namespace dsfm::test
