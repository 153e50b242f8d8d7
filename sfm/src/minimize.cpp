#include "dsfm/minimize.hpp"

#include "certificate/certify.hpp"
#include "certificate/identity.hpp"
#include "certificate/residual.hpp"

namespace dsfm {

Result minimize(const Problem& problem, const Options& options) {
  check_options(options);
  Run run(options);
  if (options.certificate) run.notes = std::make_unique<ProofNotes>();
  run.journal = open_journal(problem, options);
  const Instance instance(problem, run);
  const Answer answer = solve_fully(instance, run);
  Result result = make_result(answer, answer.value, run);
  if (options.certificate) {
    result.certificate = certify(problem, instance, result, run);
    result.evaluations = run.statistics.evaluations;
  }
  result.calls = std::move(run.statistics.calls);
  result.from_journal = run.statistics.from_journal;
  return result;
}

}  // namespace dsfm
