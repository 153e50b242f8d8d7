// The proximal point is the step times the levels whose supplies are weights · point / step. It is
// also the opposite of the step times the λ at which each element enters the path of F less those
// supplies (Fujishige).
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "certificate/identity.hpp"
#include "model/extension_value.hpp"
#include "platform/vectors.hpp"
#include "ratios/path.hpp"

namespace dsfm {
namespace {

class ProximalSolver {
 public:
  /// The problem and the options must outlive this object. With no weights, each is 1.
  ProximalSolver(const Problem& problem, List<double> weights, const Options& options)
      : problem_(problem),
        options_(options),
        own_weights_(weights.begin(), weights.end()),
        weights_(own_weights_),
        precision_(options) {
    check_options(options);
    if (options.certificate) throw std::invalid_argument("a path has no certificate");
    if (!weights.empty()) check_path_arguments(problem, weights, options);
    Run run(options);
    const Instance instance(problem, run);
    if (count_fixed(instance.states()) > 0)
      throw std::invalid_argument("a problem with forced elements has no base polytope");
    precision_.see_marginal(instance.largest_marginal());
    if (Model model = instance.unmeasured_model(); solves_by_levels(model, instance, run))
      levels_.emplace(std::move(model), own_weights_);
  }

  /// Unless it `may_be_loose`, any tolerance applies to the entries.
  Point solve(List<double> point, double step, bool may_be_loose, const Limits& limits) {
    const bool is_loose = may_be_loose && !precision_.is_exacting();
    std::optional<Point> found = levels_ ? by_levels(point, step, is_loose, limits) : std::nullopt;
    if (!found) found = by_contraction(point, step, options_, limits);
    if (!is_loose || found->status != Status::optimal ||
        found->value - found->lower_bound <= allowed_for(found->value))
      return std::move(*found);
    Options exacting = options_;
    exacting.tolerance = Options().tolerance;
    exacting.absolute_tolerance = 0;
    return by_contraction(point, step, exacting, limits);
  }

 private:
  [[nodiscard]] double allowed_for(double value) const {
    return std::max(options_.absolute_tolerance, options_.tolerance * std::abs(value));
  }

  /// Returns nothing if one network cannot hold all the scales.
  std::optional<Point> by_levels(List<double> point, double step, bool is_loose,
                                 const Limits& limits) {
    std::vector<double> supplies = supplies_of(point, step);
    Precision precision = precision_;
    precision.see_marginal(largest_magnitude(supplies));
    LevelSolver::AllowedGap allowed_gap;
    if (is_loose) {
      allowed_gap = [&](std::span<const double> levels) {
        std::vector<double> x(levels.begin(), levels.end());
        for (double& entry : x) entry *= step;
        // The rest is for rounding.
        return 0.99 * allowed_for(objective(x, point, step)) / step / step;
      };
    }
    Levels levels = levels_->solve(std::move(supplies), allowed_gap, limits);
    if (!levels.stop && !is_precise(levels, precision)) return std::nullopt;

    Point found{levels.stop.value_or(Status::optimal), std::move(levels.x)};
    for (double& entry : found.x) entry *= step;
    found.value = objective(found.x, point, step);
    found.lower_bound = bound(found.value, step * std::sqrt(levels.gap), step * levels.error);
    return found;
  }

  [[nodiscard]] std::vector<double> supplies_of(List<double> point, double step) const {
    if (!(step > 0) || std::ssize(point) != problem_.elements()) {
      throw std::invalid_argument(
          "the proximal operator needs a positive step, and one number for each element");
    }
    std::vector<double> supplies(point.begin(), point.end());
    for (std::size_t v = 0; v < own_weights_.size(); ++v) supplies[v] *= own_weights_[v];
    std::size_t unfit = 0;
    platform::with_wide_vectors([&, step, all = std::span(supplies)] {
      std::size_t count = 0;
      for (double& supply : all) count += std::abs(supply /= step) <= largest_number ? 0 : 1;
      unfit = count;
    });
    for (std::size_t v = 0; unfit > 0 && v < supplies.size(); ++v) {
      if (std::abs(supplies[v]) <= largest_number) continue;
      throw std::invalid_argument(fmt::format(
          "entry {} of the point is {}; over the step, it must be finite and at most {} in size", v,
          point[v], largest_number));
    }
    return supplies;
  }

  [[nodiscard]] double objective(std::span<const double> x, List<double> point, double step) const {
    convex::Sum extension = extension_value(levels_->model(), x);
    extension += ProblemData::of(problem_).constant;
    convex::Sum squares;
    add_costs(
        x.size(),
        [&](std::size_t v) { return weights_[v] * (x[v] - point[v]) * (x[v] - point[v]); },
        squares);
    const double value = squares.value() / 2 + step * extension.value();
    return std::isnan(value) ? infinity : value;
  }

  /// Each entry of x is the mean of some true ones, or within the error of that. So the gap is half
  /// the square of x's distance from the true point.
  [[nodiscard]] double bound(double value, double root_of_gap, double error) const {
    const double gap =
        std::pow(root_of_gap + error * std::sqrt(weights_.most() * problem_.elements()), 2);
    return std::isfinite(value) ? value - gap - 64 * epsilon * std::abs(value) : -infinity;
  }

  Point by_contraction(List<double> point, double step, Options options,
                       const Limits& limits) const {
    std::vector<double> supplies = supplies_of(point, step);
    for (double& supply : supplies) supply = -supply;
    Problem shifted = with_same_journal(problem_, options_);
    shifted.add_modular(supplies);
    options.time_limit = std::max(0.0, options.time_limit - limits.deadline.elapsed());
    const BoundedPath path =
        find_path(shifted, own_weights_.empty() ? std::vector(point.size(), 1.0) : own_weights_,
                  options, PathKind::whole_by_contraction);

    Point found{path.status, std::vector<double>(point.size())};
    // On each step's elements, the residuals sum to the step times what they add to F.
    convex::Sum value(step * path.steps.front().value);
    double size = 0;
    for (std::size_t j = 1; j < path.steps.size(); ++j) {
      const double x = -step * path.steps[j].breakpoint;
      for (std::size_t i = path.steps[j - 1].size; i < path.steps[j].size; ++i) {
        const Element v = path.order[i];
        found.x[v] = x;
        value += weights_[v] * (point[v] - x) * (point[v] + x) / 2;
        size += weights_[v] * std::abs(x) * (std::abs(x) + std::abs(point[v]));
      }
    }
    found.value = levels_ ? objective(found.x, point, step) : value.value();
    const double error = step * path.gap / weights_.least();
    const bool has_ended = path.status == Status::optimal || path.status == Status::stalled;
    found.lower_bound =
        has_ended ? bound(std::min(found.value, value.value()), 0, error) - 8 * epsilon * size
                  : -infinity;
    return found;
  }

  const Problem& problem_;
  const Options& options_;
  std::vector<double> own_weights_;
  LevelWeights weights_;
  Precision precision_;
  std::optional<LevelSolver> levels_;
};

}  // namespace

/// By Moreau's decomposition it is the opposite of the origin's proximal point.
Point minimum_norm_base(const Problem& problem, const Options& options) {
  check_options(options);
  const Limits limits(options);
  Point found = ProximalSolver(problem, {}, options)
                    .solve(std::vector(problem.elements(), 0.0), 1, false, limits);
  convex::Sum squares;
  for (double& entry : found.x) {
    entry = 0 - entry;
    squares += entry * entry;
  }
  // The two problems are dual. An x that has ended is within the tolerance of the true base.
  const double error = std::max(options.tolerance, options.absolute_tolerance);
  found.value = squares.value() / 2;
  found.lower_bound = std::isfinite(found.lower_bound) && found.status == Status::optimal
                          ? std::pow(std::max(0.0, (1 - error) * std::sqrt(squares.value()) -
                                                       error * std::sqrt(problem.elements())),
                                     2) /
                                2
                          : 0;
  return found;
}

Point proximal(const Problem& problem, List<double> point, double step, const Options& options) {
  return proximal(problem, point, List<double>(), step, options);
}

Point proximal(const Problem& problem, List<double> point, List<double> weights, double step,
               const Options& options) {
  check_options(options);
  const Limits limits(options);
  return ProximalSolver(problem, weights, options).solve(point, step, true, limits);
}

struct Proximal::State {
  State(Problem given, List<double> weights, Options given_options)
      : problem(std::move(given)),
        options(std::move(given_options)),
        solver(problem, weights, options) {}

  Problem problem;
  Options options;
  ProximalSolver solver;
};

Proximal::Proximal(Problem problem, Options options)
    : Proximal(std::move(problem), List<double>(), std::move(options)) {}
Proximal::Proximal(Problem problem, List<double> weights, Options options)
    : state_(std::make_unique<State>(std::move(problem), weights, std::move(options))) {}
Proximal::Proximal(Proximal&& other) noexcept = default;
Proximal& Proximal::operator=(Proximal&& other) noexcept = default;
Proximal::~Proximal() = default;

Point Proximal::solve(List<double> point, double step) {
  return state_->solver.solve(point, step, true, Limits(state_->options));
}

}  // namespace dsfm
