#include "run/run.hpp"

#include <cassert>
#include <stdexcept>

#include "support/option_checks.hpp"

namespace dsfm {

bool Run::affords_marginals(const Model& model) const {
  // Two sets for each position, the two ends, and the answer's value.
  std::int64_t evaluations = 0;
  for (const auto& family : model.families) {
    if (family->is_black_box())
      evaluations += static_cast<std::int64_t>(2 * family->pins() + 3 * family->size());
  }
  return evaluations == 0 || affords(evaluations);
}

void check_options(const Options& options) {
  convex::check_not_negative("tolerance", options.tolerance);
  convex::check_not_negative("absolute_tolerance", options.absolute_tolerance);
  convex::check_not_negative("time_limit", options.time_limit);
  convex::check_not_negative("call_seconds", options.call_seconds);
  convex::check_not_negative("max_evaluations", options.max_evaluations);
  convex::check_not_negative("threads", options.threads);
  if (options.engine == Engine::reference && options.certificate)
    throw std::invalid_argument("the reference engine gives no certificate");
  if (options.engine == Engine::flow && options.black_box) {
    throw std::invalid_argument("the flow engine cannot take black boxes");
  }
}

Result make_result(const Solution& solution, double value, const Run& run) {
  Result result;
  // One spare place lets the loop run without a branch.
  result.set.resize(std::ranges::count(solution.set, 1) + 1);
  std::size_t size = 0;
  for (Element v = 0; v < std::ssize(solution.set); ++v) {
    result.set[size] = v;
    size += solution.set[v];
  }
  result.set.pop_back();

  assert(solution.gap >= 0 && std::isfinite(value));
  const double gap = run.precision.rounded(solution.gap);
  result.value = value;
  result.lower_bound = value - gap;
  // Given the time, integer data would have been solved exactly.
  const bool unfinished = gap > 0 && was_cut_short(solution) && run.precision.is_exacting() &&
                          run.precision.granularity >= 1;
  result.status = gap <= run.precision.allowed_gap(value) && !unfinished
                      ? Status::optimal
                      : solution.stop.value_or(Status::stalled);
  result.evaluations = run.statistics.evaluations;
  result.routing = run.statistics.routing;
  return result;
}

}  // namespace dsfm
