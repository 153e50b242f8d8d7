// What presolve costs where it fails, and what a re-solve saves.
#include <algorithm>
#include <cmath>

#include "benchmarks/public_problems.hpp"
#include "dsfm/solver.hpp"
#include "support/random.hpp"

namespace dsfm::bench {
namespace {

void strong_region_rows(const Context& context) {
  print_header("Smallplant with 583 regions of growing weight, on one thread",
               {"Problem", "Decided by presolve", "With presolve, ms", "Without, ms", "Ratio"});
  for (const double weight : {0.008, 0.03, 0.1, 1.0}) {
    const std::string name = fmt::format("region weight {}", weight);
    if (!context.wants(name, smallplant_file)) continue;
    const io::GridArrays arrays = read_smallplant(context, "500");
    Result result;
    // The two take turns, so that a slow spell of the machine falls on both.
    Timing with{HUGE_VAL};
    Timing without{HUGE_VAL};
    for (int run = 0; run < 20; ++run) {
      const bool presolve = run % 2 == 1;
      Timing& best = presolve ? with : without;
      const double seconds = seconds_of([&] {
        result =
            minimize(io::to_problem(arrays, {0.08, weight}), {.threads = 1, .presolve = presolve});
      });
      best = {std::min(best.seconds, seconds), result.value};
    }
    require(result.status == Status::optimal && with.answer == without.answer, name);
    print_row("{} | {:.1f}% | {:.0f} | {:.0f} | {:.2f}", name,
              100.0 * result.routing.presolved / static_cast<double>(arrays.regions.size()),
              1e3 * with.seconds, 1e3 * without.seconds, with.seconds / without.seconds);
  }
}

/// Blobs under noise. The edges are strong enough that no pixel is decided by its own marginals.
Problem noisy_blobs(int side) {
  const GridShape shape{side, side};
  convex::Random random(1);
  Problem problem(side * side);
  std::vector<double> numbers(problem.elements());
  for (int row = 0; row < side; ++row) {
    for (int column = 0; column < side; ++column) {
      numbers[row * side + column] =
          std::sin(row / 23.0) * std::cos(column / 31.0) + random.uniform(-2, 2);
    }
  }
  problem.add_modular(numbers);
  numbers.resize(numbers.size() - side);
  for (const GridOffset offset : {GridOffset{1, 0}, GridOffset{0, 1}}) {
    for (double& weight : numbers) weight = random.uniform(0.75, 1.25);
    add_grid_cut(problem, shape, offset, numbers);
  }
  return problem;
}

void resolve_row(const std::string& name, const Problem& problem, double typical_weight) {
  const Timing cold = best_of_runs([&] { return proved_minimum(problem, {}); });
  Solver solver(problem);
  Problem changed = problem;
  Result result = solver.solve();
  convex::Random random(1);
  constexpr int rounds = 10;
  double seconds = 0;
  for (int round = 0; round < rounds; ++round) {
    std::vector<Element> elements(problem.elements() / 100);
    std::vector<double> changes(elements.size());
    for (Element& element : elements) element = random.below(problem.elements());
    for (double& change : changes) change = typical_weight * random.normal();
    changed.add_modular(elements, changes);
    seconds += seconds_of([&] {
      for (std::size_t i = 0; i < elements.size(); ++i) solver.add_modular(elements[i], changes[i]);
      result = solver.solve();
    });
  }
  require(std::abs(result.value - proved_minimum(changed, {})) <= 1e-9 * std::abs(result.value),
          name);
  print_row("{} | {:.1f} | {:.2f} | {:.3f}", name, 1e3 * cold.seconds, 1e3 * seconds / rounds,
            seconds / rounds / cold.seconds);
}

void resolve_rows(const Context& context) {
  print_header("A re-solve after 1% of the modular weights change",
               {"Problem", "Cold, ms", "Re-solve, ms", "Ratio"});
  if (const std::string name = "re-solve, 1 megapixel"; context.wants(name))
    resolve_row(name, noisy_blobs(1000), 1);
  if (const std::string name = "re-solve, smallplant"; context.wants(name, smallplant_file)) {
    resolve_row(name, io::to_problem(read_smallplant(context, ""), {0.08}), 10);
  }
}

}  // namespace

void scale_suite(const Context& context) {
  strong_region_rows(context);
  resolve_rows(context);
}

}  // namespace dsfm::bench
