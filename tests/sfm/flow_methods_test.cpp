// Whichever methods move the flow, and wherever they change over, the cut is the same.
#include <atomic>
#include <cmath>

#include "flow/cut_solver.hpp"
#include "generators/boost_flow.hpp"
#include "generators/networks.hpp"
#include "prepare/instance.hpp"
#include "sfm/random_problem.hpp"
#include "support/messages.hpp"
#include "support/random.hpp"

namespace dsfm::test {
namespace {

struct KnownCut {
  double minimum;
  std::vector<Element> set;
};

/// The largest minimizer is what the smallest leaves out when everything is turned round.
KnownCut cut_by_boost(const generators::Network& network, Minimizer side) {
  const bool turns = side == Minimizer::largest;
  const auto nodes = static_cast<int>(network.costs.size());
  generators::BoostFlow flow(nodes);
  double total = 0;
  for (int v = 0; v < nodes; ++v) {
    flow.add_cost(v, turns ? -network.costs[v] : network.costs[v]);
    total += network.costs[v];
  }
  for (const auto& [from, to, weight] : network.edges) {
    flow.add_edge(turns ? to : from, turns ? from : to, weight,
                  network.direction == Direction::directed ? 0 : weight);
  }
  KnownCut cut{flow.solve() + (turns ? total : 0), {}};
  std::vector<bool> is_in(nodes, turns);
  for (const int v : flow.source_side()) is_in[v] = !turns;
  for (int v = 0; v < nodes; ++v) {
    if (is_in[v]) cut.set.push_back(v);
  }
  return cut;
}

std::vector<Element> members_of(const Membership& set) {
  std::vector<Element> members;
  for (Element v = 0; v < std::ssize(set); ++v) {
    if (set[v] != 0) members.push_back(v);
  }
  return members;
}

/// A cut solver whose search makes way after so many steps.
struct Switching {
  Switching(const Problem& problem, Minimizer side, std::int64_t steps)
      : options{.minimizer = side, .threads = 1}, run(options), instance(problem, run) {
    Model model = instance.model();
    run.precision.judge_sums(model, instance.states());
    CutSettings settings = CutSettings::of(run.precision, CutSettings::Use::many_solves);
    settings.steps_before_switch = steps;
    solver.emplace(std::move(model), instance.states(), settings);
  }

  std::vector<Element> solve() { return members_of(solver->solve(run.limits).set); }

  Options options;
  Run run;
  Instance instance;
  std::optional<CutSolver> solver;
};

TEST_CASE("a switch of method at any point leaves both minimizers, and those of a re-solve") {
  for (std::uint64_t seed = 0; seed < 96; ++seed) {
    const std::string_view kind = generators::network_kinds.at(seed % 8);
    INFO(std::string(kind), ", seed ", seed);
    convex::Random random(seed);
    generators::Network network = generators::network(kind, 100 + random.below(700), seed);
    const auto nodes = static_cast<int>(network.costs.size());
    const Minimizer side = seed / 8 % 2 == 0 ? Minimizer::smallest : Minimizer::largest;
    const Problem problem = network.problem();
    Switching cut(problem, side, random.below(2 << random.below(12)));
    for (int solve = 0; solve < 3; ++solve) {
      CHECK(cut.solve() == cut_by_boost(network, side).set);
      for (int change = 1 + random.below(nodes / 8); change > 0; --change) {
        const Element v = random.below(nodes);
        network.costs[v] = random.below(401) - 200;
        cut.solver->set_weight(v, 0, network.costs[v]);
      }
    }
  }
}

TEST_CASE("a switch of method leaves the minimizers of tables, chords and hard constraints") {
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    INFO("seed ", seed);
    const RandomProblem random =
        random_problem({.seed = seed,
                        .regime = seed % 2 == 0 ? Regime::ties : Regime::reals,
                        .flow_forms_only = true});
    const BruteForce truth = brute_force(random, 1e-12);
    if (std::isinf(truth.minimum) || truth.margin < 1e-3) continue;
    const bool largest = seed % 4 < 2;
    Switching cut(random.problem, largest ? Minimizer::largest : Minimizer::smallest,
                  static_cast<std::int64_t>(seed / 4 % 12));
    CHECK(mask_of(cut.solve()) == (largest ? truth.largest : truth.smallest));
  }
}

TEST_CASE("networks that change method by themselves are proved, whole or scaled") {
  for (const std::string_view kind : generators::network_kinds) {
    INFO(std::string(kind));
    generators::Network network = generators::network(kind, 9000, 7);
    const KnownCut truth = cut_by_boost(network, Minimizer::smallest);
    const Problem problem = network.problem();
    const Result result = minimize(problem, {.certificate = true});
    CHECK(result.set == truth.set);
    CHECK(result.lower_bound == truth.minimum);
    CHECK(verify(problem, result.certificate.value()).lower_bound == truth.minimum);

    constexpr double scale = 1e-3 / 7;
    for (double& cost : network.costs) cost *= scale;
    for (Edge& edge : network.edges) edge.weight *= scale;
    const Result scaled = minimize(network.problem());
    CHECK(scaled.status == Status::optimal);
    CHECK(scaled.value == doctest::Approx(scale * truth.minimum).epsilon(1e-9));
  }
}

TEST_CASE("sweeps with momentum on several threads give the cut of one") {
  const Problem problem = generators::network("faint", 180'000, 3).problem();
  const Result one = minimize(problem, {.threads = 1});
  const Result two = minimize(problem, {.threads = 2});
  CHECK(one.status == Status::optimal);
  CHECK(two.set == one.set);
}

TEST_CASE("whichever method is stopped, the bound is true and a second solve finishes") {
  for (const std::string_view kind : {"faint", "frames", "seeds", "social"}) {
    INFO(std::string(kind));
    const Problem problem = generators::network(kind, 20'000, 2).problem();
    const Result whole = minimize(problem);
    for (const double limit : {3e-4, 1e-3, 3e-3, 1e-2}) {
      Solver solver(problem, {.time_limit = limit});
      const Result stopped = solver.solve();
      CHECK(stopped.lower_bound <= whole.value);
      CHECK(stopped.value == problem.value(stopped.set));
      solver.set_time_limit(INFINITY);
      CHECK(solver.solve().set == whole.set);
    }
  }
}

}  // namespace
}  // namespace dsfm::test
