#include "dsfm/minimize.hpp"

#include "certificate/certify.hpp"
#include "certificate/identity.hpp"
#include "route/refinement.hpp"
#include "route/router.hpp"

namespace dsfm {

Result minimize(const Problem& problem, const Options& options) {
  check_options(options);
  Run run(options);
  if (options.certificate) run.notes = std::make_unique<ProofNotes>();
  run.journal = open_journal(problem, options);
  const Instance instance(problem, run);
  Solution solution = route(instance, run);
  solution.gap += instance.repairs().total;
  double value = instance.value(solution.set);
  if (std::abs(value) < 1) run.precision.see_marginal(instance.largest_marginal());
  if (needs_refinement(solution, value, instance, run)) {
    solution = refine(std::move(solution), value, instance, run);
    value = instance.value(solution.set);
  }
  Result result = make_result(solution, value, run);
  if (options.certificate) {
    result.certificate = certify(problem, instance, result, run);
    result.evaluations = run.statistics.evaluations;
  }
  result.calls = std::move(run.statistics.calls);
  result.from_journal = run.statistics.from_journal;
  return result;
}

}  // namespace dsfm
