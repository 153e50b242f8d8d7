#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

#include "dsfm/dsfm.hpp"
#include "generators/boost_flow.hpp"
#include "sfm/random_problem.hpp"
#include "support/messages.hpp"
#include "support/random.hpp"

namespace dsfm::test {
namespace {

/// A grid as stencils, and the same as a list that was made by counting through the coordinates.
struct RandomGrid {
  enum class Numbers { small, large, reals, tenths, seeds };
  static constexpr int kinds = 5;

  RandomGrid(std::uint64_t seed, const std::vector<int>& shape, Numbers kind)
      : random(seed),
        numbers(kind),
        problem(std::reduce(shape.begin(), shape.end(), 1, std::multiplies()) + random.below(2)) {
    const int fixed_in_ten = random.below(3);
    for (Element v = 0; v < problem.elements(); ++v) {
      const bool is_empty = numbers == Numbers::seeds && random.below(20) > 0;
      weights.push_back(is_empty ? 0 : random.sign() * draw(numbers == Numbers::seeds ? 400 : 12));
      if (random.below(10) < fixed_in_ten)
        (random.below(2) == 0 ? included : excluded).push_back(v);
    }
    for (int count = 1 + random.below(5); count > 0; --count) add_stencil(shape);
    finish(problem, [](Element v) { return v; });
  }

  double draw(int most) {
    if (numbers == Numbers::reals || numbers == Numbers::seeds) return random.uniform(0, most);
    const double whole = random.below(most + 1);
    return numbers == Numbers::tenths  ? whole / 10
           : numbers == Numbers::large ? whole * 1e9 + random.below(2)
                                       : whole;
  }

  void add_stencil(const std::vector<int>& shape) {
    std::vector<int> offset(shape.size(), 0);
    while (std::ranges::count(offset, 0) == std::ssize(offset))
      std::ranges::generate(offset, [&] { return random.below(5) - 2; });
    std::vector<double> own;
    for (int cell = 0; cell < std::reduce(shape.begin(), shape.end(), 1, std::multiplies());
         ++cell) {
      int other = 0;
      bool inside = true;
      for (int axis = static_cast<int>(shape.size()), stride = 1; axis-- > 0;
           stride *= shape[axis]) {
        const int place = cell / stride % shape[axis] + offset[axis];
        inside = inside && place >= 0 && place < shape[axis];
        other += place * stride;
      }
      if (inside)
        edges.push_back({cell, other, 2 * own.emplace_back(random.below(8) == 0 ? 0 : draw(3))});
    }
    add_stencil_cut(problem, shape, offset, own, 2);
  }

  template <class Renumber>
  void finish(Problem& target, const Renumber& renumber) const {
    for (Element v = 0; v < target.elements(); ++v) target.add_modular({renumber(v)}, {weights[v]});
    for (const Element v : included) target.include(renumber(v));
    for (const Element v : excluded) target.exclude(renumber(v));
  }

  /// With `scrambled`, under numbers that leave no stencil to find.
  [[nodiscard]] Problem listed(bool scrambled) const {
    const auto renumber = [&](Element v) { return scrambled ? this->scrambled(v) : v; };
    Problem result(problem.elements());
    std::vector<Edge> list = edges;
    for (Edge& edge : list) edge = {renumber(edge.from), renumber(edge.to), edge.weight};
    result.add_cut(list);
    finish(result, renumber);
    return result;
  }

  [[nodiscard]] Element scrambled(Element v) const {
    if (order.empty()) {
      order = range(0, problem.elements());
      convex::Random shuffler(1);
      for (int i = 1; i < std::ssize(order); ++i) std::swap(order[i], order[shuffler.below(i + 1)]);
    }
    return order[v];
  }

  convex::Random random;
  Numbers numbers;
  Problem problem;
  std::vector<double> weights;
  std::vector<Element> included;
  std::vector<Element> excluded;
  std::vector<Edge> edges;
  mutable std::vector<Element> order;
};

RandomGrid random_grid(std::uint64_t seed, int most_cells) {
  convex::Random random(seed + 1000);
  std::vector<int> shape(1 + random.below(4));
  int room = most_cells;
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    const double even = std::pow(room, 1 / static_cast<double>(shape.size() - axis));
    room /= shape[axis] = std::clamp(static_cast<int>(even * random.uniform(0.5, 1.5)), 1, room);
  }
  return {seed, shape, static_cast<RandomGrid::Numbers>(seed % RandomGrid::kinds)};
}

void check_same_answer(const RandomGrid& grid, const Result& result, const Options& options) {
  const Result by_arcs = minimize(grid.listed(true), options);
  CHECK(result.status == Status::optimal);
  CHECK(result.value == doctest::Approx(by_arcs.value).epsilon(1e-13));
  std::vector<Element> set = result.set;
  for (Element& v : set) v = grid.scrambled(v);
  std::ranges::sort(set);
  CHECK(set == by_arcs.set);
}

TEST_CASE("stencils agree with brute force, on any shape, offsets and mask") {
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    INFO("seed ", seed);
    const RandomGrid grid = random_grid(seed, 11);
    const auto value = [&](Mask set) {
      const auto in = [&](Element v) { return (set >> v & 1U) != 0; };
      if (!std::ranges::all_of(grid.included, in) || std::ranges::any_of(grid.excluded, in))
        return HUGE_VAL;
      double sum = 0;
      for (const Element v : elements_of(set)) sum += grid.weights[v];
      for (const Edge& edge : grid.edges) sum += in(edge.from) != in(edge.to) ? edge.weight : 0;
      return sum;
    };
    const BruteForce best = brute_force({grid.problem, value}, 1e-11);
    const Result smallest = minimize(grid.problem, {.certificate = true});
    CHECK(mask_of(smallest.set) == best.smallest);
    CHECK(smallest.value == doctest::Approx(best.minimum));
    CHECK(mask_of(minimize(grid.problem, {.minimizer = Minimizer::largest}).set) == best.largest);
    CHECK(mask_of(minimize(grid.problem, {.engine = Engine::oracle}).set) == best.smallest);
    // The list's certificates are the stencils' too.
    CHECK(verify(grid.listed(false), smallest.certificate.value()).accepted);
  }
}

TEST_CASE("stencils, and those found in a list, agree with arc lists") {
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    INFO("seed ", seed);
    const RandomGrid grid = random_grid(seed, 6000);
    const Options options{.minimizer = seed % 2 == 0 ? Minimizer::smallest : Minimizer::largest};
    const Result result = minimize(grid.problem, options);
    check_same_answer(grid, result, options);
    CHECK(minimize(grid.listed(false), options).set == result.set);
  }
}

TEST_CASE("a grid's answer is the same on any number of threads") {
  for (const auto numbers : {RandomGrid::Numbers::small, RandomGrid::Numbers::seeds}) {
    const RandomGrid grid(7, {2200, 160}, numbers);
    const Result one = minimize(grid.problem, {.threads = 1});
    for (const int threads : {2, 5}) {
      const Result many = minimize(grid.problem, {.threads = threads});
      CHECK(many.set == one.set);
      CHECK(many.lower_bound == one.lower_bound);
    }
  }
}

TEST_CASE("a grid is solved again after its weights change, whole or not, small or huge") {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    INFO("seed ", seed);
    RandomGrid grid = random_grid(seed, 1500);
    Solver solver(grid.problem);
    for (const double size : {0.0, 3.0, 1e7, 0.3}) {
      for (int count = seed % 2 == 0 ? 10 : 400; count > 0; --count) {
        const Element v = grid.random.below(grid.problem.elements());
        solver.set_modular(v, grid.weights[v] = size * (grid.random.below(9) - 4));
      }
      check_same_answer(grid, solver.solve(), {});
    }
  }
}

TEST_CASE("a directed grid between a source and a sink agrees with Boost.Graph") {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    constexpr int width = 37;
    constexpr int cells = 30 * width;
    convex::Random random(seed);
    const auto capacity = [&] { return random.below(9) * (seed % 2 == 0 ? 1 : 0.37); };
    std::vector<Edge> arcs;
    generators::BoostFlow flow(cells);
    double constant = 0;
    for (Element v = 0; v < cells; ++v) {
      for (const int step : {1, -1, width, -width, width + 1, 1}) {
        if (v + step >= 0 && v + step < cells)
          flow.add_edge(v, v + step, arcs.emplace_back(Edge{v, v + step, capacity()}).weight, 0);
      }
      const double from_source = arcs.emplace_back(Edge{cells, v, 2 * capacity()}).weight;
      flow.add_cost(v, arcs.emplace_back(Edge{v, cells + 1, 2 * capacity()}).weight - from_source);
      constant += from_source;
    }
    Problem problem(cells + 2);
    problem.include(cells);
    problem.exclude(cells + 1);
    problem.add_cut(arcs, Direction::directed);
    const Result result = minimize(problem);
    CHECK(result.status == Status::optimal);
    CHECK(result.value == doctest::Approx(constant + flow.solve()).epsilon(1e-12));
  }
}

TEST_CASE("a grid's bound is true wherever its search is stopped") {
  const RandomGrid grid(3, {300, 300}, RandomGrid::Numbers::seeds);
  const double minimum = minimize(grid.problem).value;
  for (const double seconds : {0.0, 1e-3, 3e-3, 1e-2, 3e-2}) {
    const Result result = minimize(grid.problem, {.time_limit = seconds});
    CHECK(result.lower_bound <= minimum);
    CHECK(result.value == grid.problem.value(result.set));
    CHECK(std::isfinite(result.value - result.lower_bound));
  }
}

TEST_CASE("a faint cut among heavy edges is found exactly") {
  Problem problem(1000);
  std::vector<double> weights(999, 1e9 / 3);
  weights[400] = 2e-9;
  weights[700] = 1e-9;
  add_stencil_cut(problem, {1000}, {1}, weights);
  problem.include(0);
  problem.exclude(999);
  const Result result = minimize(problem);
  CHECK(result.status == Status::optimal);
  CHECK(result.set == range(0, 701));
}

TEST_CASE("edges keep the order that they were added in, as stencils or not") {
  Problem problem(4);
  add_stencil_cut(problem, {2, 2}, {0, -1}, {1, 2});
  problem.add_cut({{0, 3, 3}});
  add_stencil_cut(problem, {2, 2}, {1, 0}, {0, 4});
  std::vector<double> seen;
  for_each_term(problem, [&](const TermView& term) {
    seen.insert(seen.end(), {1.0 * term.elements[0], 1.0 * term.elements[1], term.weight});
  });
  CHECK(seen == std::vector<double>{1, 0, 1, 3, 2, 2, 0, 3, 3, 1, 3, 4});
}

TEST_CASE("a bad stencil is refused, and adds nothing") {
  Problem problem(8);
  const auto check_refuses = [&](const std::string& message, List<int> shape, List<int> offset,
                                 List<double> weights, double scale = 1) {
    check_error<TermError>(message,
                           [&] { add_stencil_cut(problem, shape, offset, weights, scale); });
    CHECK(problem.terms() == 0);
    CHECK(problem.value({0}) == 0);
  };
  check_refuses("a grid of 2 × 2 × 3 does not fit", {2, 2, 3}, {0, 0, 1}, {});
  check_refuses("does not fit", {65536, 65536, 65536, 65536}, {0, 0, 0, 1}, {});
  check_refuses("does not fit", {-2, -2}, {0, 1}, {});
  check_refuses("expected 3 numbers in the offset", {2, 2, 2}, {0, 1}, {});
  check_refuses("its own neighbour", {2, 2, 2}, {0, 0, 0}, {});
  check_refuses("expected 4 weights", {2, 2, 2}, {0, 1, 0}, {1, 1});
  check_refuses("a weight is -1", {2, 2}, {0, 1}, {1, -1}, 0);
  check_refuses("a weight is nan", {2, 2}, {0, 1}, {1, std::nan("")});
  add_stencil_cut(problem, {2, 4}, {INT32_MIN, 0}, {});
  CHECK(problem.value({0}) == 0);
}

}  // namespace
}  // namespace dsfm::test
