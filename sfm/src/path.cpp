#include "dsfm/path.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>

#include "certificate/identity.hpp"
#include "flow/cut_solver.hpp"
#include "lovasz/oracle_engine.hpp"
#include "model/steps.hpp"
#include "prepare/instance.hpp"
#include "support/numbers.hpp"

namespace dsfm {
namespace {

/// The elements between two sets of the chain, with everything below them fixed in.
struct Interval {
  Part part;  ///< Its origins are the problem's elements.
  double rise = 0;
  double weight = 0;
  /// No set of the chain lies strictly inside.
  bool atomic = false;
  std::optional<Status> stop = std::nullopt;
};

class PathFinder {
 public:
  PathFinder(const Problem& problem, std::span<const double> weights, const Options& options)
      : weights_(weights),
        constant_(ProblemData::of(problem).constant),
        run_(options),
        instance_(problem, run_) {
    run_.journal = open_journal(problem, options);
    run_.precision.least_difference = run_.precision.granularity = 0;  // Breakpoints are fractions.
    run_.precision.see_marginal(instance_.largest_marginal());
  }

  Path find(bool first_only) {
    std::vector<Interval> intervals;
    if (Part whole = free_part(); !whole.origins.empty()) {
      intervals.push_back(measured(std::move(whole)));
    }
    const auto open = [](const Interval& interval) { return !interval.atomic && !interval.stop; };
    while (std::ranges::any_of(intervals, open)) {
      std::vector<std::vector<Interval>> halves(intervals.size());
      const auto only_flow = [&](std::size_t i) {
        return run_.takes_by_flow(intervals[i].part.model);
      };
      run_.limits.workers.for_each_where_safe(intervals.size(), only_flow, [&](std::size_t i) {
        if (open(intervals[i])) halves[i] = split(intervals[i], first_only);
      });
      std::vector<Interval> next;
      for (std::size_t i = 0; i < intervals.size(); ++i) {
        if (halves[i].empty()) next.push_back(std::move(intervals[i]));
        std::ranges::move(halves[i], std::back_inserter(next));
      }
      intervals = std::move(next);
    }
    return assemble(intervals);
  }

 private:
  /// Contraction would turn a grid into a list of edges.
  [[nodiscard]] Part free_part() const {
    Model model = instance_.model();
    const auto is_grid = [](const auto& family) { return !family->stencils().empty(); };
    if (count_fixed(instance_.states()) > 0 || !run_.allows_flow() ||
        !std::ranges::all_of(model.families, is_grid))
      return contract(model, instance_.states());
    Part whole;
    whole.origins.resize(model.elements());
    std::iota(whole.origins.begin(), whole.origins.end(), 0);
    whole.model = std::move(model);
    return whole;
  }

  [[nodiscard]] Interval measured(Part part) const {
    const auto size = part.origins.size();
    const double rise =
        part.model.value(Membership(size, 1)) - part.model.value(Membership(size, 0));
    double weight = 0;
    for (const Element v : part.origins) weight += weights_[v];
    return {std::move(part), rise, weight, size == 1};
  }

  /// At the λ where the interval's two ends tie, either both are minimizers, or a set between them
  /// is better. Returns its halves, or nothing if it has none.
  std::vector<Interval> split(Interval& interval, bool first_only) {
    const auto is_stopped = [&] {
      return (interval.stop = run_.limits.deadline.reason()).has_value();
    };
    if (is_stopped()) return {};
    const Part& part = interval.part;
    Model tilted = part.model;
    for (Element v = 0; v < tilted.elements(); ++v) {
      const double reward = interval.rise / interval.weight * weights_[part.origins[v]];
      tilted.add_weight(v, -reward);
    }
    const Solution solution = run_.takes_by_flow(tilted)
                                  ? CutSolver(std::move(tilted), {}, {}).solve(run_.limits)
                                  : solve_by_oracle(tilted, 0, run_);
    // A gap that rounding keeps open still leaves the best set that doubles can tell.
    if (was_cut_short(solution)) interval.stop = solution.stop;
    const auto inside = std::ranges::count(solution.set, 1);
    interval.atomic = inside == 0 || inside == std::ssize(solution.set);
    if (interval.stop || interval.atomic) {
      interval.part.model = Model();
      return {};
    }

    std::vector<Interval> halves;
    for (const bool lower : {true, false}) {
      if (is_stopped()) return {};
      std::vector<State> states;
      for (const std::uint8_t in : solution.set)
        states.push_back((in != 0) == lower ? State::free : lower ? State::out : State::in);
      Part half = contract(part.model, states);
      for (Element& v : half.origins) v = part.origins[v];
      halves.push_back(measured(std::move(half)));
      if (first_only) break;
    }
    return halves;
  }

  /// The values are those of the problem's own terms, and not of the contracted or repaired ones.
  [[nodiscard]] Path assemble(const std::vector<Interval>& intervals) const {
    Path path{Status::optimal, {}, {}};
    const int sets = static_cast<int>(intervals.size()) + 1;
    std::vector<int> step_of(weights_.size(), sets);
    convex::Sum weight;
    for (Element v = 0; v < std::ssize(weights_); ++v) {
      if (instance_.states()[v] != State::in) continue;
      step_of[v] = 0;
      path.order.push_back(v);
      weight += weights_[v];
    }
    for (int step = 1; step < sets; ++step) {
      for (const Element v : intervals[step - 1].part.origins) step_of[v] = step;
    }
    const Steps steps = steps_along(instance_.original_model(), step_of, sets);

    convex::Sum value = steps.rises[0];
    value += constant_;
    path.steps.push_back({-infinity, path.order.size(), value.value(), weight.value()});
    std::vector<std::pair<convex::Sum, double>> climbs(1);  // By step: what it adds to F and to w.
    for (int step = 1; step < sets; ++step) {
      const Interval& interval = intervals[step - 1];
      path.order.insert(path.order.end(), interval.part.origins.begin(),
                        interval.part.origins.end());
      path.status = interval.stop.value_or(path.status);
      value += steps.rises[step];
      weight += interval.weight;
      // A split that only rounding made leaves a set that is no corner of the lower hull.
      auto [rise, width] = std::pair(steps.rises[step], interval.weight);
      for (; path.steps.size() > 1 && rise.value() / width <= path.steps.back().breakpoint;
           path.steps.pop_back(), climbs.pop_back()) {
        rise += climbs.back().first;
        width += climbs.back().second;
      }
      path.steps.push_back(
          {rise.value() / width, path.order.size(), value.value(), weight.value()});
      climbs.emplace_back(rise, width);
    }
    path.evaluations = run_.statistics.evaluations;
    return path;
  }

  std::span<const double> weights_;
  double constant_;
  Run run_;
  Instance instance_;
};

Path find_path(const Problem& problem, std::span<const double> weights, Options options,
               bool first_only) {
  check_options(options);
  if (options.certificate) throw std::invalid_argument("a path has no certificate");
  const auto is_positive = [](double weight) { return weight > 0 && weight <= largest_number; };
  if (std::ssize(weights) != problem.elements() || !std::ranges::all_of(weights, is_positive)) {
    throw std::invalid_argument(fmt::format(
        "a path needs one positive weight for each of the {} elements", problem.elements()));
  }
  options.minimizer = Minimizer::smallest;
  options.progress = {};
  return PathFinder(problem, weights, options).find(first_only);
}

}  // namespace

std::vector<Element> set_of(const Path& path, std::size_t step) {
  std::vector<Element> set = path.order;
  set.resize(path.steps.at(step).size);
  std::ranges::sort(set);
  return set;
}

Path parametric_path(const Problem& problem, List<double> weights, const Options& options) {
  return find_path(problem, weights, options, false);
}

Path least_ratio(const Problem& problem, List<double> weights, const Options& options) {
  return find_path(problem, weights, options, true);
}

/// With unit weights, each element's entry is the λ at which it enters (Fujishige).
Point minimum_norm_base(const Problem& problem, const Options& options) {
  std::vector<double> base(problem.elements(), 1.0);
  const Path path = parametric_path(problem, base, options);
  if (path.steps.front().size > 0 || path.order.size() < base.size()) {
    throw std::invalid_argument("a problem with forced elements has no base polytope");
  }

  for (std::size_t step = 1; step < path.steps.size(); ++step) {
    for (std::size_t i = path.steps[step - 1].size; i < path.steps[step].size; ++i)
      base[path.order[i]] = path.steps[step].breakpoint;
  }
  return {path.status, std::move(base)};
}

/// By Moreau's decomposition it is the point less its projection on step·B(F).
Point proximal(const Problem& problem, List<double> point, double step, const Options& options) {
  if (!(step > 0) || std::ssize(point) != problem.elements()) {
    throw std::invalid_argument(
        "the proximal operator needs a positive step, and one number for each element");
  }
  std::vector<double> x(point.begin(), point.end());
  for (double& entry : x) entry /= -step;
  Problem shifted = with_same_journal(problem, options);
  shifted.add_modular(x);
  Point result = minimum_norm_base(shifted, options);
  for (double& entry : result.x) entry *= -step;
  return result;
}

}  // namespace dsfm
