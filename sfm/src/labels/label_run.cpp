#include "labels/label_run.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "run/precision.hpp"
#include "support/numbers.hpp"

namespace dsfm {

LabelRun::LabelRun(const LabelData& given, const LabelOptions& chosen)
    : data(given),
      options(chosen),
      deadline(chosen.solver.time_limit, chosen.solver.interrupt),
      ranges(term_ranges(given)) {
  result.labelling = ranges.cheapest;
  if (!options.start.empty()) data.check_labelling(options.start);
  for (int v = 0; v < std::ssize(options.start); ++v) {
    if (data.allows(v, options.start[v])) result.labelling[v] = options.start[v];
  }
  result.value = data.energy(result.labelling, ranges.forbidden);
  result.lower_bound = ranges.least;
}

bool LabelRun::offer(const std::vector<int>& labelling, std::optional<double> estimate) {
  // A move adds up a few sums, each within the range of the energies.
  constexpr double margin = 16;
  const bool is_exact =
      estimate && result.value < ranges.forbidden / 4 &&
      sums_exactly(margin * (ranges.forbidden + std::abs(ranges.least)), ranges.granularity);
  const double value = is_exact ? *estimate : data.energy(labelling, ranges.forbidden);
  const bool better = value < result.value - tie_share * std::abs(value);
  if (better) {
    result.labelling = labelling;
    result.value = value;
  }
  return better;
}

double LabelRun::rounded_up(double bound) const {
  const double unit = ranges.granularity;
  return unit <= largest_number && sums_exactly(std::abs(bound), unit)
             ? unit * std::ceil(bound / unit)
             : bound;
}

void LabelRun::raise(double bound) {
  result.lower_bound = std::max(result.lower_bound, rounded_up(bound));
}

void LabelRun::report() {
  const auto& progress = options.solver.progress;
  if (progress && !progress({result.value, std::min(result.lower_bound, result.value),
                             result.evaluations, deadline.elapsed()}))
    stop_ = Status::interrupted;
}

Result LabelRun::solve(const Problem& problem, Minimizer side) {
  Options own = options.solver;
  own.progress = {};
  own.certificate = false;
  own.minimizer = side;
  own.time_limit = std::max(0.0, own.time_limit - deadline.elapsed());
  own.max_evaluations = std::max<std::int64_t>(0, own.max_evaluations - result.evaluations);
  Result answer = minimize(problem, own);
  ++result.moves;
  result.evaluations += answer.evaluations;
  if (answer.status != Status::optimal && answer.status != Status::stalled) stop_ = answer.status;
  return answer;
}

double LabelRun::allowed_gap() const {
  const double scale = std::max(
      std::abs(result.value), std::min(1.0, ranges.forbidden / 4 / std::max(1, data.variables())));
  return std::max(options.solver.absolute_tolerance, options.solver.tolerance * scale);
}

bool LabelRun::is_stopped() {
  if (!stop_) stop_ = deadline.reason();
  return stop_.has_value();
}

LabelResult LabelRun::finish() && {
  if (result.lower_bound > ranges.forbidden / 2)
    throw Infeasible("infeasible: every labelling is forbidden");
  result.value = data.energy(result.labelling, infinity);
  result.lower_bound = std::min(result.lower_bound, result.value);
  const bool is_allowed = std::isfinite(result.value);
  result.status = is_allowed && is_proved()
                      ? Status::optimal
                      : stop_.value_or(is_allowed ? Status::local_optimum : Status::stalled);
  return std::move(result);
}

}  // namespace dsfm
