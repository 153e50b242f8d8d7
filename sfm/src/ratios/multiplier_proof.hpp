// A ratio or a budget is proved by a certificate for one minimization, of F − λ·G. The certificate
// carries λ as its multiplier, so that the checker can state that problem again.
#pragma once

#include <functional>
#include <vector>

#include "dsfm/minimize.hpp"

namespace dsfm {

/// From λ to the problem F − λ·G.
using TiltedProblem = std::function<Problem(double)>;

/// For the set that a search returned with this status. After a search that stopped early it does
/// no more than it must, and proves less.
[[nodiscard]] Certificate certify_tilted(const TiltedProblem& tilted, double multiplier,
                                         std::vector<Element> set, Status status,
                                         const Options& options);

/// The verdict on the tilted problem. It rejects a multiplier that is missing or negative.
[[nodiscard]] Verdict verify_tilted(const TiltedProblem& tilted, const Certificate& certificate);

/// The options for the search itself.
[[nodiscard]] inline Options without_certificate(Options options) {
  options.certificate = false;
  return options;
}

}  // namespace dsfm
