#include <algorithm>
#include <cmath>

#include "exact/drivers.hpp"
#include "exact/set_problem.hpp"

namespace dsfm::test {
namespace {

/// By element, the λ at which it enters: the slope of the lower hull of (weight, value).
std::vector<Exact> entry_points(const ExactProblem& exact, List<double> weights) {
  const std::vector<Exact> values = exact.values();
  std::vector<Exact> sizes(values.size());
  for (unsigned set = 0; set < values.size(); ++set) {
    for (const Element v : exact.set_of(set)) sizes[set] += weights[v];
  }
  std::vector<Exact> entries(weights.size());
  for (unsigned reached = 0; reached + 1 < values.size();) {
    auto best = static_cast<unsigned>(values.size() - 1);
    const auto rise = [&](unsigned set) { return values[set] - values[reached]; };
    const auto width = [&](unsigned set) { return sizes[set] - sizes[reached]; };
    for (unsigned set = (reached + 1) | reached; set < values.size(); set = (set + 1) | reached) {
      if (rise(set) * width(best) < rise(best) * width(set)) best = set;
    }
    for (const Element v : exact.set_of(best & ~reached)) entries[v] = rise(best) / width(best);
    reached = best;
  }
  return entries;
}

bool is_near(double number, const Exact& exact, double unit = 1) {
  return abs(number - exact) <= 4e-6 * std::max<Exact>(unit, abs(exact));
}

ExactProblem::Shape path_shape(Trial& trial) {
  return {.most_atoms = 6, .black_boxes = trial.random.below(5) == 0, .hard_constraints = false};
}

}  // namespace

void drive_path(Trial& trial) {
  const ExactProblem exact(trial, path_shape(trial));
  std::vector<double> weights(exact.problem.elements(), 1.0);
  if (trial.random.below(2) == 0)
    std::ranges::generate(weights, [&] { return 0.25 + trial.light(); });
  const std::vector<Exact> entries = entry_points(exact, weights);
  const Options options = random_options(trial);

  const Path first = least_ratio(exact.problem, weights, options);
  trial.expect_optimal(first.status);
  trial.expect(first.status != Status::optimal ||
                   is_near(first.steps.at(1).breakpoint, std::ranges::min(entries)),
               "the ratio is the least");

  const Path path = parametric_path(exact.problem, weights, options);
  trial.expect_optimal(path.status);
  for (std::size_t step = 1; step < path.steps.size(); ++step) {
    const Exact value = exact.value(set_of(path, step));
    trial.expect(is_rounding_of(path.steps[step].value, value) ||
                     abs(path.steps[step].value - value) <= sum_rounding(trial),
                 "a step's value is its set's");
    for (std::size_t i = path.steps[step - 1].size; i < path.steps[step].size; ++i) {
      trial.expect(path.status != Status::optimal ||
                       is_near(path.steps[step].breakpoint, entries[path.order[i]]),
                   "an element enters at its breakpoint");
    }
  }

  const std::size_t step = path.steps.size() - 1 - trial.random.below(2);
  if (step + 1 < path.steps.size() && path.steps[step + 1].breakpoint <= 0) return;
  const Verdict verdict = verify_step(exact.problem, weights,
                                      certify_step(exact.problem, weights, path, step, options));
  trial.expect_accepted(verdict.accepted, verdict.fault);
  Exact weight = 0;
  for (const Element v : set_of(path, step)) weight += weights[v];
  for (unsigned set = 0; set < 1U << exact.atoms() && verdict.accepted; ++set) {
    Exact own = 0;
    for (const Element v : exact.set_of(set)) own += weights[v];
    trial.expect(own < weight || is_bound_on(verdict.lower_bound,
                                             exact.value(exact.set_of(set)) + sum_rounding(trial)),
                 "no set as heavy as a step's is below the verdict's bound");
  }
}

void drive_proximal(Trial& trial) {
  ExactProblem exact(trial, path_shape(trial));
  const Options options = random_options(trial);
  std::vector<double> point(exact.problem.elements(), 0.0);
  const bool is_base = trial.random.below(3) == 0;
  const double step = is_base ? -1 : std::ldexp(1.0, trial.random.below(5) - 2);
  for (Element v = 0; v < std::ssize(point) && !is_base; ++v) {
    point[v] = std::ssize(point) > exact.atoms() ? trial.light() : trial.cost();
    exact.note_weight(v, -point[v] / step);
  }
  const Point found = is_base ? minimum_norm_base(exact.problem, options)
                              : proximal(exact.problem, point, step, options);
  trial.expect_optimal(found.status);
  const std::vector<Exact> entries = entry_points(exact, std::vector(point.size(), 1.0));
  for (std::size_t v = 0; v < point.size() && found.status == Status::optimal; ++v)
    trial.expect(is_near(found.x[v], -step * entries[v], std::abs(step)),
                 "each entry is the true one");
}

}  // namespace dsfm::test
