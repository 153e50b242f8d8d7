#include <algorithm>
#include <cmath>
#include <numeric>

#include "dsfm/labels.hpp"
#include "support/messages.hpp"
#include "support/random.hpp"

namespace dsfm::test {
namespace {

/// Draws the numbers of a model: whole or real, of one scale, and perhaps with forbidden entries.
struct LabelDice {
  explicit LabelDice(std::uint64_t seed)
      : random(seed),
        whole(seed % 2 == 0),
        scale(whole ? 1 : std::pow(1e4, random.below(5) - 2)),
        forbids(seed % 5 == 0) {}

  double number(double most) {
    return whole ? random.below(static_cast<int>(most) + 1) : scale * random.uniform(0, most);
  }
  std::vector<double> costs(std::size_t count) {
    std::vector<double> values(count);
    for (double& value : values)
      value = forbids && random.below(7) == 0 ? HUGE_VAL : number(9) - number(3);
    return values;
  }
  std::vector<int> some_of(int variables, int count) {
    std::vector<int> all(variables);
    std::iota(all.begin(), all.end(), 0);
    for (int i = 0; i < count; ++i) std::swap(all[i], all[i + random.below(variables - i)]);
    all.resize(count);
    return all;
  }
  Distance distance() {
    return {static_cast<Distance::Kind>(random.below(3)),
            random.below(2) == 0 ? HUGE_VAL : 1.5 * random.below(5)};
  }

  convex::Random random;
  bool whole;
  double scale;
  bool forbids;
};

void add_random_term(LabelDice& dice, std::span<const int> labels, LabelProblem& problem) {
  const auto n = static_cast<int>(labels.size());
  const int kind = dice.random.below(6);
  const std::vector<int> scope =
      dice.some_of(n, kind < 3 ? 2 : std::min(n, 1 + dice.random.below(5)));
  std::size_t entries = 1;
  for (const int v : scope) entries *= labels[v];
  if (kind < 2) {
    problem.add_pairs({{scope[0], scope[1], dice.number(4)}}, dice.distance());
  } else if (kind == 2 && labels[scope[0]] == labels[scope[1]]) {
    problem.add_pair_tables({{scope[0], scope[1], 1.0 + dice.random.below(3)}},
                            dice.costs(entries));
  } else if (kind == 3) {
    problem.add_region(scope, dice.number(6), 0.5 * dice.random.below(6));
  } else {
    problem.add_table(scope, dice.costs(entries));
  }
}

struct SmallModel {
  SmallModel(std::uint64_t seed, int most_labels) : dice(seed), problem(0, 1) {
    for (int count = 1; count * most_labels < 4000 && labels.size() < 11; count *= labels.back())
      labels.push_back(dice.random.below(3) == 0 ? 1 + dice.random.below(most_labels)
                                                 : most_labels);
    problem = LabelProblem(labels);
    const auto n = static_cast<int>(labels.size());
    if (seed % 7 != 0) problem.add_costs(dice.costs(std::reduce(labels.begin(), labels.end())));
    std::vector<double> targets(n);
    for (double& target : targets) target = 0.5 * dice.random.below(2 * most_labels);
    if (seed % 3 == 0)
      problem.add_targets(targets, std::vector(n, dice.number(2)), dice.distance());
    for (int count = dice.random.below(3 * n); count > 0; --count)
      add_random_term(dice, labels, problem);
    if (seed % 11 == 0) problem.fix(0, labels[0] - 1);
  }

  /// The least energy, after `change` has had its way with each labelling.
  template <class Change>
  [[nodiscard]] double least(const Change& change) const {
    double best = HUGE_VAL;
    std::vector<int> labelling(labels.size());
    for (int code = 0; code < std::reduce(labels.begin(), labels.end(), 1, std::multiplies());
         ++code) {
      for (int v = 0, rest = code; v < std::ssize(labels); rest /= labels[v++])
        labelling[v] = change(v, rest % labels[v]);
      best = std::min(best, problem.value(labelling));
    }
    return best;
  }
  [[nodiscard]] double least() const {
    return least([](int /*v*/, int label) { return label; });
  }

  LabelDice dice;
  std::vector<int> labels;
  LabelProblem problem;
};

/// Its bound, at every report and at the end, must not exceed the minimum.
LabelResult solve_below(const LabelProblem& problem, double minimum, LabelOptions options) {
  const double ceiling = minimum + 1e-12 * std::abs(minimum);
  options.solver.progress = [&](const Progress& progress) {
    CHECK(progress.lower_bound <= ceiling);
    return true;
  };
  LabelResult result = minimize(problem, options);
  CHECK(result.value == problem.value(result.labelling));
  CHECK(result.lower_bound <= ceiling);
  return result;
}

TEST_CASE("small models of every kind of term are solved, and their certificates hold") {
  int tight = 0;
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    INFO("seed ", seed);
    const SmallModel model(seed, std::array{2, 3, 4, 11}.at(seed / 2 % 4));
    const double minimum = model.least();
    if (std::isinf(minimum)) {
      check_error<Infeasible>("infeasible", [&] { return minimize(model.problem); });
      continue;
    }
    const LabelResult result =
        solve_below(model.problem, minimum, {.solver = {.tolerance = 1e-9, .certificate = true}});
    CHECK(result.status == Status::optimal);
    CHECK(result.value <= minimum + 1e-8 * (model.dice.scale + std::abs(minimum)));
    const Verdict verdict = verify(model.problem, result.certificate.value());
    CHECK_MESSAGE(verdict.accepted, verdict.fault);
    CHECK(verdict.lower_bound <= minimum + 1e-12 * std::abs(minimum));
    tight += verdict.lower_bound >= minimum - 1e-3 * model.dice.scale ? 1 : 0;
  }
  CHECK(tight > 200);
}

TEST_CASE("roof duality bounds a binary energy, and decides only what a minimizer does") {
  int decided = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    INFO("seed ", seed);
    const SmallModel model(seed, 2);
    const double minimum = model.least();
    if (std::isinf(minimum)) continue;
    const RoofDual dual = roof_dual(model.problem);
    const auto overwrite = [&](int v, int label) {
      return dual.labelling[v] == RoofDual::undecided ? label : dual.labelling[v];
    };
    CHECK(dual.lower_bound <= minimum + 1e-12 * std::abs(minimum));
    CHECK(model.least(overwrite) <= minimum + 1e-9 * model.dice.scale);
    decided += static_cast<int>(std::ssize(dual.labelling) -
                                std::ranges::count(dual.labelling, RoofDual::undecided));
  }
  CHECK(decided > 500);

  LabelProblem triangle(3, 2);
  triangle.add_pair_tables({{0, 1}, {1, 2}, {2, 0}}, {1, 0, 0, 1});
  const RoofDual dual = roof_dual(triangle);
  CHECK((dual.lower_bound == 0 && dual.labelling == std::vector(3, RoofDual::undecided)));
  check_error<std::invalid_argument>("two labels", [] { return roof_dual(LabelProblem(2, 3)); });
}

LabelProblem label_grid(LabelDice& dice, int height, int width, int labels, bool has_tables) {
  LabelProblem problem(height * width, labels);
  problem.add_costs(dice.costs(static_cast<std::size_t>(height) * width * labels));
  std::vector<Edge> edges;
  for (int v = 0; v < height * width; ++v) {
    if (v % width + 1 < width) edges.push_back({v, v + 1, dice.number(3)});
    if (v + width < height * width) edges.push_back({v + width, v, dice.number(3)});
  }
  if (!has_tables) problem.add_pairs(edges, {Distance::Kind::quadratic, 1.5});
  for (std::size_t e = 0; e < edges.size() && has_tables; ++e)
    problem.add_table({edges[e].from, edges[e].to},
                      dice.costs(static_cast<std::size_t>(labels) * labels));
  return problem;
}

TEST_CASE("with too little work to eliminate a model, the bound stays below its minimum") {
  int proved = 0;
  int by_messages = 0;  // The others have convex costs, and are solved by cuts.
  for (std::uint64_t seed = 1; seed < 40; seed += seed % 5 == 4 ? 2 : 1) {
    INFO("seed ", seed);
    LabelDice dice(seed);
    LabelProblem problem = label_grid(dice, 30, 4, 3, seed % 4 < 2);
    for (int v = 0; v < 100 && seed % 3 == 0; v += 9) {
      problem.add_table({v + 4, v, v + 1}, dice.costs(27));
      problem.add_region({v + 2, v + 3, v + 6, v + 7}, dice.number(4), 1.5);
    }
    const LabelResult exact = minimize(problem, {.solver = {.tolerance = 1e-10}});
    REQUIRE((exact.status == Status::optimal && exact.passes == 0));
    const LabelResult result = solve_below(problem, exact.value, {.effort = 1e-3});
    by_messages += result.passes > 0 ? 1 : 0;
    proved += result.passes > 0 && result.status == Status::optimal ? 1 : 0;
  }
  CHECK(by_messages >= 20);
  CHECK(proved > 0);
}

TEST_CASE("annealing finds the minimum of a frustrated model, where moves do not") {
  constexpr int n = 14;
  constexpr int labels = 3;
  int missed_by_moves = 0;
  for (const std::uint64_t seed : {2, 4, 6, 8}) {
    INFO("seed ", seed);
    LabelDice dice(seed);
    LabelProblem problem(n, labels);
    for (int v = 0; v < n; ++v) {
      for (int other = std::max(0, v - 11); other < v; ++other)
        problem.add_table({v, other}, dice.costs(labels * labels));
    }
    problem.add_table({0, 4, 7}, dice.costs(labels * labels * labels));
    problem.add_region({5, 6, 9, 12}, 3, 2);
    const LabelResult exact = minimize(problem);
    REQUIRE(exact.status == Status::optimal);
    // The lower effort is too little for one cooling, and both are too little for a proof.
    missed_by_moves +=
        solve_below(problem, exact.value, {.effort = 4e-3}).value > exact.value ? 1 : 0;
    const LabelResult annealed = solve_below(problem, exact.value, {.effort = 1e-2});
    CHECK((annealed.status == Status::local_optimum && annealed.value == exact.value));
  }
  CHECK(missed_by_moves > 0);
}

TEST_CASE("with no memory for messages, moves go on until no expansion or swap gains") {
  LabelDice dice(4);
  const LabelProblem problem = label_grid(dice, 8, 8, 4, true);
  const LabelResult result = minimize(problem, {.solver = {.memory_budget = 0}, .effort = 1e-6});
  CHECK((result.passes == 0 && result.status == Status::local_optimum));
  for (const LabelMethod method : {LabelMethod::expansion, LabelMethod::swap})
    CHECK(minimize(problem, {.method = method, .start = result.labelling}).value == result.value);
}

TEST_CASE("the rounding of very dear labels does not lower the bound") {
  constexpr int side = 60;
  constexpr int labels = 12;
  convex::Random random(1);
  std::vector<double> costs;
  std::vector<Edge> edges;
  for (int v = 0; v < side * side; ++v) {
    for (int label = 0; label < labels; ++label)
      costs.push_back(random.uniform(1, 2) * (label == v / side / 20 ? 1 : 1e4));
    if (v % side > 0) edges.push_back({v - 1, v, 0.25});
    if (v >= side) edges.push_back({v - side, v, 0.25});
  }
  LabelProblem problem(side * side, labels);
  problem.add_costs(costs);
  problem.add_pairs(edges, {});
  const LabelResult result = minimize(problem, {.solver = {.certificate = true}});
  CHECK(verify(problem, result.certificate.value()).lower_bound > (1 - 1e-6) * result.value);
}

TEST_CASE("a tree is solved however many labels it has, as dynamic programming solves it") {
  for (const int labels : {3, 60}) {
    constexpr int n = 1500;
    LabelDice dice(labels);
    const Distance distance{Distance::Kind::linear, 9};
    std::vector<double> costs = dice.costs(std::size_t{n} * labels);
    for (double& cost : costs) cost = std::min(cost, 20 * dice.scale);
    LabelProblem problem(n, labels);
    problem.add_costs(costs);
    for (int v = n - 1; v > 0; --v) {
      const Edge edge{v, std::max(0, v - 1 - dice.random.below(40)), dice.number(2)};
      problem.add_pairs({edge}, distance);
      problem.add_region({edge.from, edge.to}, dice.scale, 1);
      for (int above = 0; above < labels; ++above) {
        double least = HUGE_VAL;
        for (int own = 0; own < labels; ++own)
          least = std::min(least, costs[v * labels + own] + edge.weight * distance(own - above) +
                                      (own != above ? dice.scale : 0));
        costs[edge.to * labels + above] += least;
      }
    }
    const double minimum = std::ranges::min(std::span(costs).first(labels));
    const LabelResult result = solve_below(problem, minimum, {});
    CHECK(result.status == Status::optimal);
    CHECK(result.value == doctest::Approx(minimum));
  }
}

TEST_CASE("a binary model that flips make submodular takes one cut") {
  constexpr int side = 60;
  LabelDice dice(2);
  const std::vector<double> costs = dice.costs(2 * side * side);
  std::array<LabelProblem, 2> twins{LabelProblem(side * side, 2), LabelProblem(side * side, 2)};
  const auto flip = [](int v) { return v * 7 % 3 == 0 ? 1 : 0; };
  twins[0].add_costs(costs);
  for (int v = 0; v < side * side; ++v) {
    twins[1].add_table({v}, {costs[2 * v + flip(v)], costs[2 * v + 1 - flip(v)]});
    for (const int other : {(v + 1) % (side * side), (v + side) % (side * side)}) {
      const double unlike = flip(v) == flip(other) ? 3 : 0;
      twins[0].add_pairs({{v, other, 3}}, {});
      twins[1].add_table({v, other}, {3 - unlike, unlike, unlike, 3 - unlike});
    }
  }
  const LabelResult result = minimize(twins[1]);
  CHECK((result.status == Status::optimal && result.moves == 1));
  CHECK(result.value == minimize(twins[0]).value);
}

TEST_CASE("a labelling and its certificate are the same on any number of threads") {
  LabelDice dice(3);
  const LabelProblem problem = label_grid(dice, 24, 400, 30, false);
  const auto solve = [&](int threads) {
    return minimize(problem, {.solver = {.threads = threads, .certificate = true}, .effort = 1e-3});
  };
  const LabelResult one = solve(1);
  const LabelResult three = solve(3);
  CHECK((one.labelling == three.labelling && one.lower_bound == three.lower_bound));
  CHECK(one.certificate.value().messages == three.certificate.value().messages);
}

TEST_CASE("an altered certificate of a labelling is rejected") {
  LabelDice dice(1);
  const LabelProblem problem = label_grid(dice, 1, 12, 4, true);
  const LabelCertificate sound =
      minimize(problem, {.solver = {.certificate = true}}).certificate.value();
  const Verdict verdict = verify(problem, sound);
  CHECK((verdict.accepted &&
         verdict.lower_bound == doctest::Approx(verdict.value).scale(dice.scale)));
  const auto check_rejects = [&](const std::string& fault,
                                 const std::function<void(LabelCertificate&)>& alter) {
    LabelCertificate altered = sound;
    alter(altered);
    const Verdict spoiled = verify(problem, altered);
    CHECK_FALSE(spoiled.accepted);
    check_mentions(spoiled.fault, fault);
  };
  check_rejects("value is", [](auto& c) { c.labelling[3] = (c.labelling[3] + 1) % 4; });
  check_rejects("value is", [&](auto& c) { c.value -= dice.scale; });
  check_rejects("no label 4", [](auto& c) { c.labelling[0] = 4; });
  check_rejects("prove a bound", [&](auto& c) { c.lower_bound += dice.scale; });
  check_rejects("prove a bound", [](auto& c) { c.messages[5] += 1; });
  check_rejects("prove a bound", [](auto& c) { c.unit *= 1e30; });
  check_rejects("no number", [](auto& c) { c.messages[0] = std::nanf(""); });
  check_rejects("do not fit", [](auto& c) { c.messages.pop_back(); });
  check_rejects("do not fit", [](auto& c) { c.messages.push_back(0); });
}

}  // namespace
}  // namespace dsfm::test
