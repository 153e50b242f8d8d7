#include "labels/label_run.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "run/run.hpp"
#include "support/numbers.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

/// To the least multiple of the unit that is not below it.
double rounded_up(double bound, double unit) {
  return unit <= largest_number && sums_exactly(std::abs(bound), unit)
             ? unit * std::ceil(bound / unit)
             : bound;
}

double magnitude_per_variable(const TermRanges& ranges) {
  return ranges.forbidden / 4 / std::max(1.0, static_cast<double>(ranges.cheapest.size()));
}

}  // namespace

LabelRun::LabelRun(const LabelData& problem, const LabelOptions& chosen)
    : given(problem),
      options(chosen),
      deadline(chosen.solver.time_limit, chosen.solver.interrupt),
      ranges(term_ranges(problem)),
      given_ranges_(ranges),
      least_scale_(std::min(1.0, magnitude_per_variable(ranges))) {
  result.labelling = ranges.cheapest;
  if (!options.start.empty()) given.check_labelling(options.start);
  for (int v = 0; v < std::ssize(options.start); ++v) {
    if (given.allows(v, options.start[v])) result.labelling[v] = options.start[v];
  }
  result.value = given.energy(result.labelling, ranges.forbidden);
  result.lower_bound = proved(ranges.least);
}

bool LabelRun::wants_clipping() const {
  // Clipping leaves terms of a few times the slack, so it must be able to do better than that.
  constexpr double least_gain = 16;
  // Below this many times the slack, the terms' rounding is far below any tolerance.
  constexpr double harmless_magnitude = 0x1p16;
  const double slack = result.value - ranges.least.value + charge(ranges.least);
  return has_allowed_labelling() && ranges.heaviest > least_gain * slack &&
         ranges.magnitude > harmless_magnitude * slack &&
         (!restated_ || least_gain * slack < restated_->slack);
}

bool LabelRun::is_blurred() const {
  // The methods' charges are rarely more than this many roundings of every term.
  constexpr double roundings = 0x1p12;
  return has_allowed_labelling() && roundings * epsilon * ranges.magnitude >
                                        std::max(allowed_gap(), given_ranges_.granularity);
}

bool LabelRun::large_costs_cancel() const {
  // That loses 8 of the 24 bits of a float.
  constexpr double large_ratio = 256;
  return has_allowed_labelling() &&
         result.value - ranges.least.value >
             large_ratio * std::max(std::abs(result.value), least_scale_);
}

void LabelRun::clip() {
  restate(clipped(given, result.labelling));
  least_scale_ = std::min(least_scale_, magnitude_per_variable(ranges));
}

void LabelRun::restate(Restated problem) {
  restated_ = std::move(problem);
  ranges = term_ranges(data());
  raise(ranges.least);
}

double LabelRun::energy_of(const std::vector<int>& labelling) const {
  return !restated_ && labelling == result.labelling ? result.value
                                                     : data().energy(labelling, ranges.forbidden);
}

bool LabelRun::offer(const std::vector<int>& labelling, std::optional<RoughBound> estimate) {
  const bool is_exact = estimate && !restated_ && has_allowed_labelling() &&
                        sums_exactly(estimate->rounded + ranges.forbidden, ranges.granularity);
  const double value =
      is_exact ? estimate->value : given.energy(labelling, given_ranges_.forbidden);
  assert(value == given.energy(labelling, given_ranges_.forbidden));
  const bool better = value < result.value - tolerance::tie * std::abs(value);
  if (better) {
    result.labelling = labelling;
    result.value = value;
  }
  return better;
}

void LabelRun::settle(std::vector<int> minimizer) {
  result.labelling = std::move(minimizer);
  result.lower_bound = result.value = given.exact_energy(result.labelling).value();
}

double LabelRun::charge(RoughBound bound) const {
  return epsilon *
         (bound.rounded + std::abs(bound.value) + 2 * data().unary_roundings() * ranges.cancelled);
}

double LabelRun::charged(RoughBound bound) const {
  return std::isinf(bound.value) ? bound.value
                                 : rounded_up(bound.value - charge(bound), ranges.granularity);
}

double LabelRun::proved(RoughBound bound) const {
  if (!restated_) return charged(bound);
  const double own = charged(bound);
  // The slacks of a minimizer were rounded, and so is this difference.
  const double lost = std::isinf(own) ? 0 : epsilon * (2 * restated_->slack + std::abs(own));
  return rounded_up(own - lost, given_ranges_.granularity);
}

double LabelRun::certified(RoughBound bound) const {
  return rounded_up(bound.value - charge(bound), given_ranges_.granularity);
}

void LabelRun::raise(RoughBound bound) {
  result.lower_bound = std::max(result.lower_bound, proved(bound));
  assert(!has_allowed_labelling() ||
         result.lower_bound <= result.value + tolerance::tie * std::abs(result.value));
}

void LabelRun::report() {
  const auto& progress = options.solver.progress;
  if (progress && !progress({result.value, std::min(result.lower_bound, result.value),
                             result.evaluations, deadline.elapsed()}))
    stop_ = Status::interrupted;
}

Options LabelRun::options_left(Minimizer side) const {
  Options own = options.solver;
  own.progress = {};
  own.certificate = false;
  own.minimizer = side;
  own.time_limit = std::max(0.0, own.time_limit - deadline.elapsed());
  own.max_evaluations = std::max<std::int64_t>(0, own.max_evaluations - result.evaluations);
  return own;
}

void LabelRun::count_move(const Result& answer) {
  ++result.moves;
  result.evaluations += answer.evaluations;
  if (answer.status != Status::optimal && answer.status != Status::stalled) stop_ = answer.status;
}

Result LabelRun::solve(const Problem& problem, Minimizer side) {
  Result answer = minimize(problem, options_left(side));
  count_move(answer);
  return answer;
}

std::optional<Result> LabelRun::cut_grid(BinaryEnergy& energy, double constant, GridFlow* flow) {
  const Options own = options_left(options.solver.minimizer);
  const Run run(own);
  if (!run.may_cut_grids()) return std::nullopt;
  const Solution solution = energy.cut_grid(own.minimizer, flow, run.limits);
  Result answer = make_result(solution, constant + energy.grid_value(solution.set), run);
  const bool is_whole = ranges.granularity >= 1 && solution.gap > 0;
  if (!solution.stop && (answer.status != Status::optimal || is_whole)) return std::nullopt;
  count_move(answer);
  return answer;
}

double LabelRun::allowed_gap(double value) const {
  const double scale = std::max(std::abs(value), least_scale_);
  return std::max(options.solver.absolute_tolerance, options.solver.tolerance * scale);
}

bool LabelRun::is_cut_short() {
  if (!stop_) stop_ = deadline.reason();
  return stop_.has_value();
}

LabelResult LabelRun::finish() && {
  if (result.lower_bound > given_ranges_.forbidden / 2)
    throw Infeasible("infeasible: every labelling is forbidden");
  result.value = given.exact_energy(result.labelling).value();
  result.lower_bound = std::min(result.lower_bound, result.value);
  const bool is_allowed = std::isfinite(result.value);
  result.status = is_allowed && is_proved()
                      ? Status::optimal
                      : stop_.value_or(is_allowed ? Status::local_optimum : Status::stalled);
  return std::move(result);
}

}  // namespace dsfm
