#include "dsfm/minimize.hpp"

#include "lovasz/oracle_engine.hpp"
#include "prepare/instance.hpp"
#include "support/option_checks.hpp"

namespace dsfm {
namespace {

void check(const Options& options) {
  convex::check_not_negative("tolerance", options.tolerance);
  convex::check_not_negative("time_limit", options.time_limit);
  convex::check_not_negative("max_evaluations", options.max_evaluations);
  convex::check_not_negative("threads", options.threads);
}

}  // namespace

Result minimize(const Problem& problem, const Options& options) {
  check(options);
  Run run(options);
  const Instance instance(ProblemData::of(problem), run);
  const Part part = contract(instance.model(), instance.states());
  Membership set = fixed_in(instance.states());
  const Solution solution = solve_by_oracle(part.model, instance.value(set), run);
  part.write(solution.set, set);

  Result result;
  for (Element v = 0; v < problem.elements(); ++v) {
    if (set[v] != 0) result.set.push_back(v);
  }
  result.value = instance.value(set);
  const double gap = run.rounded(solution.gap) + run.slack;
  result.lower_bound = result.value - gap;
  result.status = gap <= run.allowed_gap(result.value) ? Status::optimal
                                                       : solution.stop.value_or(Status::stalled);
  result.evaluations = run.ledger.evaluations;
  return result;
}

}  // namespace dsfm
