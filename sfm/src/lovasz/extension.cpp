#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "dsfm/lovasz.hpp"
#include "model/contraction.hpp"
#include "model/problem_data.hpp"
#include "model/steps.hpp"
#include "prepare/propagation.hpp"
#include "support/numbers.hpp"
#include "support/sum.hpp"

namespace dsfm {
namespace {

std::vector<Element> falling_order(const Problem& problem, std::span<const double> x) {
  if (std::ssize(x) != problem.elements()) {
    throw std::invalid_argument(
        fmt::format("x has {} numbers for {} elements", x.size(), problem.elements()));
  }
  if (!std::ranges::all_of(x, [](double entry) { return std::isfinite(entry); })) {
    throw std::invalid_argument("x holds a number that is not finite");
  }
  std::vector<Element> order = all_positions(x.size());
  std::ranges::stable_sort(order, std::greater(), [&](Element v) { return x[v]; });
  return order;
}

/// From the empty set on, one element at a time.
Steps steps_along(const ProblemData& data, std::span<const Element> order) {
  std::vector<int> step_of(order.size());
  for (int j = 0; j < std::ssize(order); ++j) step_of[order[j]] = j + 1;
  Steps steps = steps_along(data.model, step_of, static_cast<int>(order.size()) + 1);
  steps.rises[0] += data.constant;
  return steps;
}

/// Throws Infeasible if the set of the first j elements is forbidden, for a j that `matters`.
template <class Matters>
std::vector<convex::WideSum> finite_rises(const Problem& problem, std::span<const Element> order,
                                          const Matters& matters) {
  Steps steps = steps_along(ProblemData::of(problem), order);
  int vetoes = 0;
  for (std::size_t j = 0; j <= order.size(); ++j) {
    vetoes += steps.vetoes[j];
    if (vetoes > 0 && matters(j))
      throw Infeasible("infeasible: a hard constraint forbids a level set of x");
  }
  return std::move(steps.rises);
}

}  // namespace

std::vector<double> greedy_vertex(const Problem& problem, List<double> x) {
  const std::vector<Element> order = falling_order(problem, x);
  const std::vector<convex::WideSum> rises =
      finite_rises(problem, order, [](std::size_t) { return true; });
  std::vector<double> vertex(order.size());
  for (std::size_t j = 0; j < order.size(); ++j) vertex[order[j]] = rises[j + 1].value();
  return vertex;
}

double lovasz_extension(const Problem& problem, List<double> x) {
  const std::vector<Element> order = falling_order(problem, x);
  const std::vector<convex::WideSum> rises = finite_rises(problem, order, [&](std::size_t j) {
    return j == 0 || j == order.size() || x[order[j - 1]] > x[order[j]];
  });
  // Each set counts for as long as a falling threshold gives it, so heavy terms that no level set
  // cuts cancel before they are multiplied.
  convex::WideSum sum = rises[0];
  convex::WideSum height;
  for (std::size_t j = 0; j < order.size(); ++j) {
    height += rises[j + 1];
    sum += height.value() * (x[order[j]] - (j + 1 < order.size() ? x[order[j + 1]] : 0));
  }
  return sum.value();
}

LevelSet best_level_set(const Problem& problem, List<double> x) {
  const ProblemData& data = ProblemData::of(problem);
  std::vector<Element> order = falling_order(problem, x);
  std::vector<State> states(order.size(), State::free);
  for (const Element v : data.included) force(states, v, State::in);
  for (const Element v : data.excluded) force(states, v, State::out);
  const auto is = [&](State state) {
    return [&states, state](Element v) { return states[v] == state; };
  };
  const auto first_free = std::stable_partition(order.begin(), order.end(), is(State::in));
  const auto first_out = std::stable_partition(first_free, order.end(), is(State::free));

  const Steps steps = steps_along(data, order);
  convex::WideSum sum;
  int vetoes = 0;
  double best = infinity;
  std::ptrdiff_t best_size = -1;
  for (std::ptrdiff_t size = 0; size <= first_out - order.begin(); ++size) {
    sum += steps.rises[size];
    vetoes += steps.vetoes[size];
    if (size >= first_free - order.begin() && vetoes == 0 && sum.value() < best) {
      best = sum.value();
      best_size = size;
    }
  }
  if (best_size < 0) throw Infeasible("infeasible: hard constraints forbid every level set of x");
  order.resize(best_size);
  std::ranges::sort(order);
  return {order, problem.value(order)};
}

}  // namespace dsfm
