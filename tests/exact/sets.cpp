#include <algorithm>
#include <cmath>

#include "exact/drivers.hpp"
#include "exact/set_problem.hpp"

namespace dsfm::test {
namespace {

void expect_least(Trial& trial, const ExactProblem& exact, const Result& result, bool had_limit) {
  const Exact minimum = std::ranges::min(exact.values());
  const Exact value = exact.value(result.set);
  const Exact slack = sum_rounding(trial);
  if (!had_limit) trial.expect_optimal(result.status);
  trial.expect(is_rounding_of(result.value, value) || abs(result.value - value) <= slack,
               "the value is the set's");
  trial.expect(is_bound_on(result.lower_bound, minimum + slack), "the bound is true");
  if (result.status == Status::optimal) {
    trial.expect(result.value - result.lower_bound <= 1e-6 * std::max(1.0, std::abs(result.value)),
                 "the bound proves an optimal value");
  }
  if (!result.certificate) return;
  const Verdict verdict = verify(exact.problem, *result.certificate);
  trial.expect_accepted(verdict.accepted, verdict.fault);
  trial.expect(is_bound_on(result.certificate->lower_bound, minimum + slack),
               "the proof's claim is true");
  trial.expect(!verdict.accepted || is_bound_on(verdict.lower_bound, minimum + slack),
               "the verdict's bound is true");
}

}  // namespace

void drive_minimize(Trial& trial) {
  const ExactProblem exact(trial, {.black_boxes = trial.random.below(3) == 0});
  Options options = random_options(trial);
  options.certificate = trial.random.below(2) == 0;
  const int limit = trial.random.below(16);
  if (limit == 0) options.time_limit = 0;
  if (limit == 1) options.max_evaluations = trial.random.below(100);
  expect_least(trial, exact, minimize(exact.problem, options), limit < 2);
}

void drive_large_sum(Trial& trial) {
  constexpr int elements = 4000;
  constexpr int largest_part = 5 * 16;
  Problem whole(elements);
  std::vector<std::pair<Element, ExactProblem>> parts;
  for (Element first = 0; first + largest_part <= elements;
       first += parts.back().second.problem.elements())
    parts.emplace_back(
        first, ExactProblem(
                   trial, {.most_atoms = 5, .black_boxes = true, .host = &whole, .first = first}));
  // It joins them all, and costs nothing.
  for (Element v = 1; v < elements && trial.heavy() == 1; ++v)
    whole.add_term({v - 1, v}, [](const Subset&) { return 0.0; });
  const Engine engine = trial.heavy() == 1 ? Engine::automatic : Engine::descent;
  const Result result =
      minimize(whole, {.engine = engine, .threads = 1, .certificate = trial.random.below(2) == 0});
  trial.expect_optimal(result.status);
  trial.expect(result.routing.by_descent > 0, "descent is taken");

  Exact minimum = 0;
  Exact value = 0;
  for (auto next = result.set.begin(); const auto& [first, part] : parts) {
    std::vector<Element> own;
    for (; next != result.set.end() && *next < first + part.problem.elements(); ++next)
      own.push_back(*next - first);
    minimum += std::ranges::min(part.values());
    value += part.value(own);
  }
  const Exact slack = elements * sum_rounding(trial);
  trial.expect(is_rounding_of(result.value, value) || abs(result.value - value) <= slack,
               "the value is the set's");
  trial.expect(is_bound_on(result.lower_bound, minimum + slack), "the bound is true");
  trial.expect(trial.heavy() > 1 || value - minimum <= 1e-9, "each part has its least value");
  if (!result.certificate) return;
  const Verdict verdict = verify(whole, *result.certificate);
  trial.expect_accepted(verdict.accepted, verdict.fault);
  trial.expect(is_bound_on(verdict.lower_bound, minimum + slack), "the verdict's bound is true");
}

void drive_solver(Trial& trial) {
  ExactProblem exact(trial, {.most_atoms = 6});
  Solver solver(exact.problem, random_options(trial));
  for (int solve = 0; solve < 3; ++solve) {
    expect_least(trial, exact, solver.solve(), false);
    const Element element = trial.random.below(exact.problem.elements());
    const double weight = trial.cost();
    solver.add_modular(element, weight);
    exact.note_weight(element, weight);
  }
}

/// A chain of cells, whose minimum dynamic programming gives.
void drive_grid(Trial& trial) {
  const int cells = 2 + trial.random.below(60);
  std::vector<double> costs(cells);
  std::vector<double> weights(cells - 1);
  std::ranges::generate(costs, [&] { return trial.cost(); });
  const bool is_stiff = trial.random.below(3) == 0;
  std::ranges::generate(weights, [&] { return is_stiff ? 4 * trial.heavy() : trial.weight(); });
  Problem problem(cells);
  problem.add_modular(costs);
  add_stencil_cut(problem, {cells}, {1}, weights);

  Exact out = 0;
  Exact in = costs[0];
  for (int v = 1; v < cells; ++v) {
    const Exact next_out = std::min<Exact>(out, in + weights[v - 1]);
    in = std::min<Exact>(in, out + weights[v - 1]) + costs[v];
    out = next_out;
  }
  const Exact minimum = std::min(in, out) + sum_rounding(trial);
  const Result result = minimize(problem, {.threads = 1, .certificate = true});
  trial.expect_optimal(result.status);
  trial.expect(is_bound_on(result.lower_bound, minimum), "the bound is true");
  trial.expect(result.status != Status::optimal ||
                   abs(result.value - minimum) <= 1e-6 * std::max<Exact>(1, abs(minimum)),
               "the value is the least");
  const Verdict verdict = verify(problem, result.certificate.value());
  trial.expect_accepted(verdict.accepted, verdict.fault);
  trial.expect(is_bound_on(verdict.lower_bound, minimum), "the verdict's bound is true");
}

}  // namespace dsfm::test
