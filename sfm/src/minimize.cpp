#include "dsfm/minimize.hpp"

#include <algorithm>

#include "certificate/certify.hpp"
#include "route/refinement.hpp"
#include "route/result.hpp"
#include "route/router.hpp"
#include "support/option_checks.hpp"

namespace dsfm {

void check_options(const Options& options) {
  convex::check_not_negative("tolerance", options.tolerance);
  convex::check_not_negative("time_limit", options.time_limit);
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
  result.set.resize(std::ranges::count(solution.set, 1) + 1);
  std::size_t size = 0;
  for (Element v = 0; v < std::ssize(solution.set); ++v) {
    result.set[size] = v;
    size += solution.set[v];
  }
  result.set.pop_back();

  const double gap = run.rounded(solution.gap) + run.slack;
  result.value = value;
  result.lower_bound = value - gap;
  result.status =
      gap <= run.allowed_gap(value) ? Status::optimal : solution.stop.value_or(Status::stalled);
  result.evaluations = run.ledger.evaluations;
  result.routing = run.routing;
  return result;
}

Result minimize(const Problem& problem, const Options& options) {
  check_options(options);
  const ProblemData& data = ProblemData::of(problem);
  Run run(options);
  if (options.certificate) run.trail = std::make_unique<Trail>();
  const Instance instance(data, run);
  Model model = instance.model();
  run.judge_sums(model, instance.states());

  Solution solution = route(std::move(model), instance.states(), instance, run);
  double value = instance.value(solution.set);
  if (std::abs(value) < 1) run.see_marginal(instance.largest_marginal());
  if (needs_refinement(solution, value, run)) {
    solution = refine(std::move(solution), data, instance, run);
    value = instance.value(solution.set);
  }
  Result result = make_result(solution, value, run);
  if (options.certificate) {
    result.certificate = certify(problem, instance, result, run);
    result.evaluations = run.ledger.evaluations;
  }
  return result;
}

}  // namespace dsfm
