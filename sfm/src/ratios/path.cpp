#include "ratios/path.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>

#include "certificate/identity.hpp"
#include "certificate/residual.hpp"
#include "flow/cut_solver.hpp"
#include "levels/level_solver.hpp"
#include "lovasz/oracle_engine.hpp"
#include "model/steps.hpp"
#include "prepare/instance.hpp"
#include "support/numbers.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

/// The elements between two sets of the chain, with everything below them fixed in.
struct Interval {
  /// Its origins are the problem's elements. Its magnitudes leave out its terms.
  Part part;
  double weight = 0;
  /// No set of the chain lies strictly inside.
  bool atomic = false;
  /// Of the search that showed it to be atomic, or made it the lower half of another.
  double gap = 0;
  std::optional<Status> stop = std::nullopt;
};

class PathFinder {
 public:
  PathFinder(const Problem& problem, std::span<const double> weights, const Options& options,
             bool first_only)
      : weights_(weights), first_only_(first_only), run_(options), instance_(problem, run_) {
    run_.journal = open_journal(problem, options);
    granularity_ = run_.precision.granularity;
    run_.precision.least_difference = run_.precision.granularity = 0;  // Breakpoints are fractions.
    run_.precision.see_marginal(instance_.largest_marginal());
  }

  BoundedPath find(bool tries_levels) {
    if (Part whole = free_part();
        !whole.origins.empty() && !(tries_levels && find_by_levels(whole)))
      intervals_.push_back(interval_of(std::move(whole)));
    const auto open = [](const Interval& interval) { return !interval.atomic && !interval.stop; };
    while (std::ranges::any_of(intervals_, open)) {
      std::vector<std::vector<Interval>> halves(intervals_.size());
      const auto only_flow = [&](std::size_t i) {
        return run_.takes_by_flow(intervals_[i].part.model);
      };
      run_.limits.workers.for_each_where_safe(intervals_.size(), only_flow, [&](std::size_t i) {
        if (!open(intervals_[i]) || is_stopped(intervals_[i])) return;
        if (const auto solution = solve_part(intervals_[i]))
          halves[i] = split(intervals_[i], *solution);
      });
      for (std::size_t i = 0; i < intervals_.size(); ++i) {
        if (open(intervals_[i]) && halves[i].empty() && !is_stopped(intervals_[i]))
          halves[i] = split(intervals_[i], solve_in_whole(i));
      }
      std::vector<Interval> next;
      for (std::size_t i = 0; i < intervals_.size(); ++i) {
        if (halves[i].empty()) next.push_back(std::move(intervals_[i]));
        std::ranges::move(halves[i], std::back_inserter(next));
      }
      intervals_ = std::move(next);
    }
    return assemble(intervals_);
  }

 private:
  /// An element enters at the opposite of its level. Returns false if the model is no network, or
  /// one network cannot hold all its scales.
  bool find_by_levels(const Part& whole) {
    if (!solves_by_levels(whole.model, instance_, run_)) return false;
    std::vector<double> weights;
    for (const Element v : whole.origins) weights.push_back(weights_[v]);
    const Levels levels =
        LevelSolver(whole.model, weights).solve(std::vector(weights.size(), 0.0), {}, run_.limits);
    if (levels.stop || !is_precise(levels, run_.precision)) return false;
    std::vector<std::pair<double, Element>> entries;
    for (std::size_t v = 0; v < weights.size(); ++v)
      entries.emplace_back(-levels.x[v], whole.origins[v]);
    std::ranges::sort(entries);
    for (auto next = entries.begin(); next != entries.end();) {
      Part part;
      for (const double last = next->first + levels.error;
           next != entries.end() && next->first <= last; ++next)
        part.origins.push_back(next->second);
      std::ranges::sort(part.origins);
      Interval& interval = intervals_.emplace_back(interval_of(std::move(part)));
      interval.atomic = true;
      interval.gap = 2 * levels.error * interval.weight;
    }
    return true;
  }

  /// Contraction would turn a grid into a list of edges.
  [[nodiscard]] Part free_part() const {
    Model model = instance_.unmeasured_model();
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

  [[nodiscard]] Interval interval_of(Part part) const {
    convex::Sum weight;
    for (const Element v : part.origins) weight += weights_[v];
    const bool atomic = part.origins.size() == 1;
    return {std::move(part), weight.value(), atomic};
  }

  bool is_stopped(Interval& interval) const {
    return (interval.stop = run_.limits.deadline.reason()).has_value();
  }

  /// A gap moves the λ at which an element enters by at most the gap over the element's weight.
  [[nodiscard]] double allowed_gap(const Interval& interval, double lambda) const {
    double lightest = infinity;
    for (const Element v : interval.part.origins) lightest = std::min(lightest, weights_[v]);
    return lightest * run_.precision.allowed_gap(lambda);
  }

  /// The least ratio of integers is found exactly, if doubles hold them.
  [[nodiscard]] bool wants_exactness(double magnitude) const {
    return first_only_ && run_.precision.is_exacting() && granularity_ >= 1 &&
           magnitude < 0x1p56 * granularity_ && tolerance::flow * magnitude > granularity_;
  }

  /// At the λ where the interval's two ends tie, either both are minimizers, or a set between them
  /// is better. Returns nothing if the interval's own model is too coarse to tell.
  [[nodiscard]] std::optional<Solution> solve_part(const Interval& interval) {
    const Part& part = interval.part;
    const Membership none(part.origins.size(), 0);
    const Membership all(part.origins.size(), 1);
    const double lambda = part.model.total(all).minus(part.model.total(none)) / interval.weight;
    const double allowed = allowed_gap(interval, lambda);
    const auto is_coarse = [&](const Model& model) {
      const double magnitude = largest_magnitude(model.magnitudes);
      return tolerance::flow * magnitude > allowed || wants_exactness(magnitude);
    };
    const auto tilted = [&] {
      Model model = part.model;
      for (Element v = 0; v < model.elements(); ++v)
        model.add_weight(v, -lambda * weights_[part.origins[v]]);
      return model;
    };
    Model model = tilted();
    model.measure_magnitudes();
    if (is_coarse(model) && !model.has_black_boxes()) {
      model = tilted();
      const double surplus = std::min(model.surplus(none), model.surplus(all));
      model = model.capped(power_of_two_above(4 * std::max(surplus, allowed)));
      model.measure_magnitudes();
    }
    if (is_coarse(model)) return std::nullopt;
    if (run_.takes_by_flow(model)) return CutSolver(std::move(model), {}, {}).solve(run_.limits);
    Solution solution = solve_by_oracle(model, 0, run_);
    if (!was_cut_short(solution) && solution.gap > allowed) return std::nullopt;
    return solution;
  }

  /// The same search on the problem's own terms, with all the care that `minimize` takes.
  [[nodiscard]] Solution solve_in_whole(std::size_t index) {
    const Interval& interval = intervals_[index];
    Membership lower = fixed_in(instance_.states());
    for (const Interval& below : std::span(intervals_).first(index))
      below.part.write(Membership(below.part.origins.size(), 1), lower);
    Membership upper = lower;
    interval.part.write(Membership(interval.part.origins.size(), 1), upper);
    const double rise = instance_.total(upper).minus(instance_.total(lower));
    const double lambda = rise / interval.weight;

    Problem tilted = instance_.as_problem();
    ProblemData& data = ProblemData::of(tilted);
    for (Element v = 0; v < tilted.elements(); ++v) {
      if (lower[v] != 0) tilted.include(v);
      if (upper[v] == 0) tilted.exclude(v);
      if (lower[v] != upper[v]) data.add_modular(v, -lambda * weights_[v]);
    }
    data.constant -= instance_.total(lower);
    const double allowed = allowed_gap(interval, lambda);
    const SideSolve aside(run_);
    const Instance whole(tilted, run_);
    // Below the line between two sets of integers, a third lies by at least this.
    const bool is_whole = granularity_ >= 1 && first_only_ && run_.precision.is_exacting();
    run_.precision.most_gap =
        is_whole ? std::min(allowed, granularity_ / (2 * interval.weight)) : allowed;
    const Answer answer = solve_fully(whole, run_);

    Solution solution{{}, run_.precision.rounded(answer.gap), answer.stop};
    if (!was_cut_short(solution))
      solution.stop = solution.gap > allowed ? std::optional(Status::stalled) : std::nullopt;
    solution.gap += 2 * epsilon * std::abs(rise);  // For the rounding of λ.
    for (const Element v : interval.part.origins) solution.set.push_back(answer.set[v]);
    is_stalled_ = is_stalled_ || solution.stop == Status::stalled;
    return solution;
  }

  /// Returns the interval's halves on either side of the solution, or nothing if it has none.
  std::vector<Interval> split(Interval& interval, const Solution& solution) {
    const Part& part = interval.part;
    if (was_cut_short(solution)) interval.stop = solution.stop;
    const auto inside = std::ranges::count(solution.set, 1);
    interval.atomic = inside == 0 || inside == std::ssize(solution.set);
    interval.gap += solution.gap;
    if (interval.stop || interval.atomic) {
      interval.part.model = Model();
      return {};
    }

    std::vector<Interval> halves;
    for (const bool lower : {true, false}) {
      if (is_stopped(interval)) return {};
      std::vector<State> states;
      for (const std::uint8_t in : solution.set)
        states.push_back((in != 0) == lower ? State::free : lower ? State::out : State::in);
      Part half = contract(part.model, states);
      for (Element& v : half.origins) v = part.origins[v];
      halves.push_back(interval_of(std::move(half)));
      if (first_only_) break;
    }
    halves.front().gap = interval.gap;
    return halves;
  }

  /// The values are those of the problem's own terms, and not of the contracted or repaired ones.
  [[nodiscard]] BoundedPath assemble(const std::vector<Interval>& intervals) const {
    BoundedPath path;
    path.status = is_stalled_ ? Status::stalled : Status::optimal;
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

    convex::WideSum value = steps.rises[0];
    value += instance_.constant();
    path.steps.push_back({-infinity, path.order.size(), value.value(), weight.value()});
    std::vector<std::pair<convex::Sum, double>> climbs(1);  // By step: what it adds to F and to w.
    for (int step = 1; step < sets; ++step) {
      const Interval& interval = intervals[step - 1];
      path.order.insert(path.order.end(), interval.part.origins.begin(),
                        interval.part.origins.end());
      path.status = interval.stop.value_or(path.status);
      path.gap += interval.gap;
      value += steps.rises[step];
      weight += interval.weight;
      // A split that only rounding made leaves a set that is no corner of the lower hull.
      auto [rise, width] = std::pair(steps.rises[step].narrowed(), interval.weight);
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
  bool first_only_;
  Run run_;
  Instance instance_;
  /// Of the problem, before any tilt.
  double granularity_ = 0;
  std::vector<Interval> intervals_;
  bool is_stalled_ = false;
};

}  // namespace

bool solves_by_levels(const Model& model, const Instance& instance, const Run& run) {
  return run.allows_flow() && LevelSolver::takes(model) && instance.repairs().total == 0;
}

bool is_precise(const Levels& levels, const Precision& precision) {
  // Half of the tolerance is left for joining levels that only rounding has parted.
  const double error = 2 * levels.error;
  return error <= precision.allowed_gap(0) ||
         std::ranges::all_of(levels.x, [&](double x) { return error <= precision.allowed_gap(x); });
}

void check_path_arguments(const Problem& problem, std::span<const double> weights,
                          const Options& options) {
  check_options(options);
  if (options.certificate) throw std::invalid_argument("a path has no certificate");
  const auto is_positive = [](double weight) { return weight > 0 && weight <= largest_number; };
  if (std::ssize(weights) != problem.elements() || !std::ranges::all_of(weights, is_positive)) {
    throw std::invalid_argument(fmt::format(
        "a path needs one positive weight for each of the {} elements", problem.elements()));
  }
}

BoundedPath find_path(const Problem& problem, std::span<const double> weights, Options options,
                      PathKind kind) {
  check_path_arguments(problem, weights, options);
  options.minimizer = Minimizer::smallest;
  options.progress = {};
  return PathFinder(problem, weights, options, kind == PathKind::first_step)
      .find(kind == PathKind::whole);
}

std::vector<Element> set_of(const Path& path, std::size_t step) {
  std::vector<Element> set = path.order;
  set.resize(path.steps.at(step).size);
  std::ranges::sort(set);
  return set;
}

Path parametric_path(const Problem& problem, List<double> weights, const Options& options) {
  return find_path(problem, weights, options, PathKind::whole);
}

Path least_ratio(const Problem& problem, List<double> weights, const Options& options) {
  return find_path(problem, weights, options, PathKind::first_step);
}

}  // namespace dsfm
