#include "ratios/multiplier_proof.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace dsfm {

Certificate certify_tilted(const TiltedProblem& tilted, double multiplier, std::vector<Element> set,
                           Status status, const Options& options) {
  const Problem problem = tilted(multiplier);
  Options own{.threads = options.threads,
              .certificate = true,
              .interrupt = options.interrupt,
              .executor = options.executor,
              .journal = options.journal,
              .call_seconds = options.call_seconds};
  if (status != Status::optimal) own.time_limit = 0;
  Certificate certificate = minimize(problem, own).certificate.value();
  // The vectors bound every set, so the one that they were found with is of no account.
  certificate.value = problem.value(set);
  certificate.lower_bound = std::min(certificate.lower_bound, certificate.value);
  certificate.set = std::move(set);
  certificate.multiplier = multiplier;
  return certificate;
}

Verdict verify_tilted(const TiltedProblem& tilted, const Certificate& certificate) {
  if (!certificate.multiplier)
    return {.fault = "the certificate has no multiplier, so it was made for another question"};
  if (!(*certificate.multiplier >= 0)) return {.fault = "the multiplier is negative"};
  try {
    return verify(tilted(*certificate.multiplier), certificate);
  } catch (const TermError&) {
    return {.fault = "the multiplier is too large"};
  }
}

}  // namespace dsfm
