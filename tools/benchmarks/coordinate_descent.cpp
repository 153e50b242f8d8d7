// The baseline for large sums: random coordinate descent as Ene and Nguyen state it ("Random
// coordinate descent methods for minimizing decomposable submodular functions"). It shares no code
// with dsfm's descent.
//
// Each step picks a term at random, and projects on its base polytope: an edge in closed form, a
// hyperedge by sorting and pooling, and any other term by Wolfe's method from a cold start. The
// negative entries of the sum give a set and a bound.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "benchmarks/baselines.hpp"
#include "benchmarks/harness.hpp"
#include "dsfm/inspect.hpp"
#include "support/random.hpp"

namespace dsfm::bench {
namespace {

using Eigen::VectorXd;

/// Of a term that is no edge, on the first so many positions of an order.
void values_along(const TermView& term, std::span<const int> order, std::vector<double>& values) {
  const auto width = static_cast<int>(order.size());
  values.resize(width + 1);
  if (term.options != nullptr && term.options->chain) return term.options->chain(order, values);
  double inside = 0;
  for (int count = 0, bits = 0; count <= width; ++count) {
    if (term.kind == TermView::Kind::hyperedge)
      values[count] = term.weight * term.penalty(count, width);
    if (term.kind == TermView::Kind::black_box)
      values[count] = evaluate(*term.function, width, order.first(count));
    if (term.kind == TermView::Kind::table) values[count] = term.numbers[bits];
    if (term.kind == TermView::Kind::concave)
      values[count] = term.concave.scale * std::sqrt(inside);
    if (count < width && term.kind == TermView::Kind::table) bits |= 1 << order[count];
    if (count < width && term.kind == TermView::Kind::concave) inside += term.numbers[order[count]];
  }
}

/// The point of `rest` plus the term's base polytope that is nearest the origin.
VectorXd nearest_point(const TermView& term, const VectorXd& rest) {
  if (term.kind == TermView::Kind::edge) {
    const double flow = std::clamp((rest[1] - rest[0]) / 2, -term.weight, term.weight);
    return rest + Eigen::Vector2d(flow, -flow);
  }
  std::vector<double> values;
  const auto greedy = [&](std::span<const int> order, VectorXd& marginals) {
    values_along(term, order, values);
    for (std::size_t j = 0; j < order.size(); ++j)
      marginals[order[j]] = rest[order[j]] + values[j + 1] - values[j];
    return values[0];
  };
  if (term.kind != TermView::Kind::hyperedge) return wolfe_point(greedy, rest);

  std::vector<int> order(rest.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int j) { return rest[j]; });
  VectorXd point(rest.size());
  greedy(order, point);
  std::vector<std::pair<double, int>> pools;  // Each is a sum and a count.
  for (const int j : order) {
    std::pair pool(point[j], 1);
    for (; !pools.empty() && pools.back().first * pool.second >= pool.first * pools.back().second;
         pools.pop_back())
      pool = {pool.first + pools.back().first, pool.second + pools.back().second};
    pools.push_back(pool);
  }
  for (auto next = order.begin(); const auto& [sum, count] : pools) {
    for (int i = 0; i < count; ++i) point[*next++] = sum / count;
  }
  return point;
}

}  // namespace

std::optional<double> coordinate_descent_seconds(const Problem& problem, double limit) {
  std::vector<TermView> terms;
  for_each_term(problem, [&](const TermView& term) { terms.push_back(term); });
  std::vector<VectorXd> points(terms.size());
  const List<double> modular = view_of(problem).modular;
  VectorXd x = Eigen::Map<const VectorXd>(modular.data(), std::ssize(modular));
  const auto step = [&](std::size_t t) {
    const Eigen::Map<const Eigen::VectorXi> pins(terms[t].elements.data(),
                                                 std::ssize(terms[t].elements));
    VectorXd rest = x(pins);
    if (points[t].size() > 0) rest -= points[t];
    const VectorXd nearest = nearest_point(terms[t], rest);
    x(pins) = nearest;
    points[t] = nearest - rest;
  };

  convex::Random random(1);
  const double empty_value = problem.value({});
  double best = empty_value;
  double seconds = 0;
  for (int epoch = 0;; ++epoch) {
    constexpr std::size_t steps_between_polls = 64;
    // The first epoch gives every term a point.
    for (std::size_t first = 0; first < terms.size(); first += steps_between_polls) {
      seconds += seconds_of([&] {
        for (std::size_t t = first; t < std::min(terms.size(), first + steps_between_polls); ++t)
          step(epoch == 0 ? t : random.below(static_cast<int>(terms.size())));
      });
      if (seconds > limit) return std::nullopt;
    }
    // Looking at the gap is not charged.
    std::vector<Element> set;
    for (Element v = 0; v < x.size(); ++v) {
      if (x[v] < 0) set.push_back(v);
    }
    best = std::min(best, problem.value(set));
    if (best - empty_value - x.cwiseMin(0).sum() <= 1e-6 * std::abs(best)) return seconds;
  }
}

}  // namespace dsfm::bench
