#include <cmath>
#include <numeric>

#include "dsfm/dsfm.hpp"
#include "flow/exchange.hpp"
#include "generators/boost_flow.hpp"
#include "sfm/random_problem.hpp"
#include "support/messages.hpp"

namespace dsfm::test {
namespace {

struct Graph {
  std::vector<double> weights;
  std::vector<Edge> arcs;

  [[nodiscard]] Problem problem() const {
    Problem result(static_cast<int>(weights.size()));
    result.add_modular(weights);
    result.add_cut(arcs, Direction::directed);
    return result;
  }

  /// Boost gives the smallest minimizer. The largest is the complement of that of the mirror image.
  [[nodiscard]] LevelSet by_boost(Minimizer side) const {
    const bool mirror = side == Minimizer::largest;
    const auto n = static_cast<int>(weights.size());
    generators::BoostFlow flow(n);
    for (int v = 0; v < n; ++v) flow.add_cost(v, mirror ? -weights[v] : weights[v]);
    for (const auto& [u, v, weight] : arcs)
      flow.add_edge(u, v, mirror ? 0 : weight, mirror ? weight : 0);
    const double value = flow.solve();
    if (!mirror) return {flow.source_side(), value};
    std::vector<Element> set;
    std::ranges::set_difference(range(0, n), flow.source_side(), std::back_inserter(set));
    return {set, value + std::reduce(weights.begin(), weights.end())};
  }
};

/// From paths and grids to expanders, and from one terminal in a hundred nodes to all.
Graph random_graph(std::uint64_t seed, bool whole) {
  convex::Random random(seed);
  const auto number = [&](int most) {
    return whole ? random.below(most + 1) : random.uniform(0, most);
  };
  const int n = 50 + random.below(3000);
  const int reach = std::array{2, 40, n}.at(seed % 3);
  const int sparsity = std::array{1, 5, 100}.at(seed / 3 % 3);
  Graph graph;
  for (int v = 0; v < n; ++v)
    graph.weights.push_back(random.below(sparsity) == 0 ? random.sign() * number(6 * sparsity) : 0);
  for (int count = n * (1 + random.below(6)); count > 0; --count) {
    const int u = random.below(n);
    const int v = (u + 1 + random.below(reach - 1)) % n;
    graph.arcs.push_back(random.below(2) == 0 ? Edge{u, v, number(5)} : Edge{v, u, number(5)});
  }
  return graph;
}

TEST_CASE("random graphs agree with Boost.Graph, with presolve on and off") {
  for (std::uint64_t seed = 0; seed < 72; ++seed) {
    INFO("seed ", seed);
    const bool whole = seed < 54;
    const Graph graph = random_graph(seed, whole);
    const Minimizer side = seed % 2 == 0 ? Minimizer::smallest : Minimizer::largest;
    const LevelSet truth = graph.by_boost(side);
    std::vector<Options> variants = {{.minimizer = side}, {.minimizer = side, .presolve = false}};
    if (seed % 10 == 0) variants.push_back({.engine = Engine::oracle});
    for (const Options& options : variants) {
      const Result result = minimize(graph.problem(), options);
      CHECK(result.status == Status::optimal);
      CHECK(result.value == doctest::Approx(truth.value).epsilon(whole ? 1e-15 : 1e-6));
      if (whole) CHECK((result.set == truth.set && result.lower_bound == truth.value));
    }
  }
}

TEST_CASE("a re-solve agrees with Boost.Graph, after few changes or many") {
  for (std::uint64_t seed = 0; seed < 18; ++seed) {
    INFO("seed ", seed);
    Graph graph = random_graph(seed, true);
    const Minimizer side = seed % 2 == 0 ? Minimizer::smallest : Minimizer::largest;
    Solver solver(graph.problem(), {.minimizer = side});
    convex::Random random(seed);
    // The later weights are finer, and then larger, than the network was scaled for.
    for (const auto& [changes, unit] :
         {std::pair(0, 1.0), {1, 1}, {20, 1}, {20, 1}, {1000, 1}, {5, 0x1p-20}, {5, 1e6}, {9, 1}}) {
      for (int change = 0; change < changes; ++change) {
        const Element v = random.below(static_cast<int>(graph.weights.size()));
        solver.set_modular(v, graph.weights[v] = unit * (random.below(41) - 20));
      }
      const Result result = solver.solve();
      const LevelSet truth = graph.by_boost(side);
      CHECK(result.status == Status::optimal);
      CHECK(result.set == truth.set);
      CHECK(result.value == truth.value);
    }
  }
}

TEST_CASE("a re-solve of any mix agrees with brute force") {
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    INFO("seed ", seed);
    RandomProblem random = random_problem({.seed = seed,
                                           .most_elements = 9,
                                           .regime = seed % 2 == 0 ? Regime::ties : Regime::reals,
                                           .flow_forms_only = seed % 5 > 0});
    if (random.problem.elements() == 0 || std::isinf(brute_force(random, 0).minimum)) continue;
    Solver solver(random.problem, {.threads = 1});
    convex::Random numbers(seed);
    for (int round = 0; round < 4; ++round) {
      const Result result = solver.solve();
      const double minimum = brute_force(random, 0).minimum;
      CHECK(result.status == Status::optimal);
      CHECK(result.value == doctest::Approx(minimum));
      CHECK(result.lower_bound <= minimum + 1e-12);
      const Element v = numbers.below(random.problem.elements());
      const double change = round < 2 ? numbers.below(9) - 4 : 3 * numbers.normal();
      solver.add_modular(v, change);
      random.value = [=, old = random.value](Mask set) {
        return old(set) + (set >> v & 1U) * change;
      };
    }
  }
  check_error<std::invalid_argument>("no element 2", [] { Solver(Problem(2)).set_modular(2, 0); });
  check_error<std::invalid_argument>("weight inf",
                                     [] { Solver(Problem(2)).add_modular(0, HUGE_VAL); });
}

TEST_CASE("a solver's time limit can change between solves") {
  Solver solver(random_graph(1, true).problem());
  solver.set_time_limit(0);
  CHECK(solver.solve().status == Status::time_limit);
  solver.set_time_limit(HUGE_VAL);
  CHECK(solver.solve().value == random_graph(1, true).by_boost(Minimizer::smallest).value);
}

Problem path_between_terminals(const std::vector<double>& capacities) {
  const auto last = static_cast<int>(capacities.size());
  Problem problem(last + 1);
  problem.include(0);
  problem.exclude(last);
  for (int v = 0; v < last; ++v) problem.add_cut({{v, v + 1, capacities[v]}}, Direction::directed);
  return problem;
}

TEST_CASE("a huge capacity does not drown the small ones") {
  for (const double huge : {0x1p53, 9e18, 1e100}) {
    for (const double unit : {1.0, 0.1, 1e-9}) {
      for (const bool presolve : {true, false}) {
        const Problem problem = path_between_terminals(
            {huge, huge, 3 * unit, huge, 2 * unit, huge, 4 * unit, huge, huge});
        const Result result = minimize(problem, {.presolve = presolve});
        CHECK(result.status == Status::optimal);
        CHECK(result.value == 2 * unit);
        CHECK(result.set.size() == 5);
      }
    }
  }
}

TEST_CASE("large integers are exact, and their sums do not overflow") {
  constexpr double large = 0x1p46;
  constexpr int paths = 100;
  Problem problem(2 * paths);
  for (int v = 0; v < 2 * paths; v += 2) {
    problem.add_modular({v, v + 1}, {-large, large + 1});
    problem.add_cut({{v, v + 1, large - 1}, {v + 1, (v + 2) % (2 * paths), large}},
                    Direction::directed);
  }
  const Result result = minimize(problem, {.presolve = false});
  CHECK(result.value == -paths);
  CHECK(result.lower_bound == -paths);
}

TEST_CASE("a minimum of zero among large real weights is proved") {
  Problem problem(3);
  problem.add_modular({-1e9 / 3, 1e9 / 7, 1e9 / 4});
  problem.add_hyperedge({0, 1, 2}, 1e10 / 9, {Penalty::Kind::sqrt});
  const Result result = minimize(problem, {.presolve = false});
  CHECK(result.status == Status::optimal);
  CHECK(result.lower_bound == 0);
}

TEST_CASE("decimal weights that tie on paper tie here") {
  Problem problem(2);
  problem.add_modular({-0.3, 0});
  problem.add_cut({{0, 1, 0.1}, {0, 1, 0.2}});
  problem.exclude(1);
  for (const bool presolve : {true, false}) {
    CHECK(minimize(problem, {.presolve = presolve}).set.empty());
    CHECK(minimize(problem, {.minimizer = Minimizer::largest, .presolve = presolve}).set.size() ==
          1);
  }
}

TEST_CASE("the flow engine refuses a term by its name") {
  Problem problem(2);
  problem.add_modular({1, 1});
  problem.add_logdet({0, 1}, {2, 1, 1, 2});
  check_error<TermError>("term 1: the flow engine cannot take a logdet",
                         [&] { return minimize(problem, {.engine = Engine::flow}); });
  check_error<std::invalid_argument>("black boxes", [&] {
    return minimize(problem, {.engine = Engine::flow, .black_box = true});
  });
}

TEST_CASE("a long network of local arcs has the same cut on any number of threads") {
  // On a path, dynamic programming gives the minimum.
  constexpr int n = 700'000;
  convex::Random random(1);
  std::vector<double> weights(n);
  std::array<double, 2> best{};
  for (double& weight : weights) {
    weight = random.below(21) - 10;
    best = {std::min(best[0], best[1] + 30), weight + std::min(best[1], best[0] + 30)};
  }
  Problem problem(n);
  problem.add_modular(weights);
  add_grid_cut(problem, {1, n}, {0, 1}, {}, 30);
  const Result result = minimize(problem, {.presolve = false});
  CHECK(result.value == std::min(best[0], best[1]));
  CHECK(result.set == minimize(problem, {.threads = 1, .presolve = false}).set);
}

TEST_CASE("a push in a table is limited by the least slack, and opens the way back") {
  // 4 if one or two of three pins are in the set.
  Exchanges tables;
  tables.add_term(tables.add_table(std::vector<Capacity>{0, 4, 4, 4, 4, 4, 4, 0}),
                  std::vector{0, 1, 2});
  tables.connect(3);
  const Exchanges::Incidence at = tables.incidence(0);
  CHECK(tables.push(at, 0, 1, 3) == 3);
  CHECK(tables.push(at, 2, 1, 100) == 1);
  CHECK(tables.pins(at)[0].open_to == 0b100);
  CHECK(tables.pins(at)[1].open_from == 0);
  CHECK(tables.push(at, 0, 1, 100) == 0);
  CHECK(tables.push(at, 1, 0, 100) == 7);
}

TEST_CASE("patch tables agree with the hyperedges that they tabulate") {
  for (const GridShape window : {GridShape{1, 3}, {2, 2}, {3, 3}, {2, 6}}) {
    for (const Penalty::Kind kind : {Penalty::Kind::linear, Penalty::Kind::sqrt}) {
      const GridShape grid{24, 21};
      const int arity = window.height * window.width;
      convex::Random random(arity);
      Problem by_tables(grid.height * grid.width);
      for (Element v = 0; v < by_tables.elements(); ++v) {
        by_tables.add_modular({v}, {(v % grid.width < 10 ? -2.0 : 2.0) + random.below(25) - 12});
      }
      Problem by_hyperedges = by_tables;
      std::vector<double> table(std::size_t{1} << arity);
      for (unsigned set = 0; set < table.size(); ++set)
        table[set] = Penalty{kind}(std::popcount(set), arity);
      add_patches(by_tables, grid, window, table);
      for (Element corner = 0; corner < by_tables.elements(); ++corner) {
        if (corner / grid.width + window.height > grid.height ||
            corner % grid.width + window.width > grid.width)
          continue;
        std::vector<Element> pins(arity);
        for (int j = 0; j < arity; ++j)
          pins[j] = corner + j / window.width * grid.width + j % window.width;
        by_hyperedges.add_hyperedge(pins, 1, {kind});
      }
      for (const Minimizer side : {Minimizer::smallest, Minimizer::largest}) {
        CHECK(minimize(by_tables, {.minimizer = side, .presolve = false}).set ==
              minimize(by_hyperedges, {.minimizer = side}).set);
      }
    }
  }
}

}  // namespace
}  // namespace dsfm::test
