#include "reference/certified_bound.hpp"

#include <algorithm>

#include "support/numbers.hpp"

namespace dsfm::convex {

CertifiedBound::CertifiedBound(const LinearPart& linear, const RunContext& context)
    : relaxation_(linear, context.workers, context.deadline), mu_(relaxation_.first_mu()) {}

double CertifiedBound::at(double t) {
  constexpr int steps = 40;
  constexpr double fastest_fall = 0.25;
  constexpr int most_stages = 8;
  // The relaxation then adds less than 1/t to the algorithm's own 5m/t.
  const double target = 1 / (t * relaxation_.inequalities());
  double bound = -infinity;
  for (int stage = 0; stage < most_stages; ++stage) {
    const bool centred = relaxation_.recentre(mu_, steps);
    bound = std::max(bound, relaxation_.lower_bound());
    if (centred && relaxation_.raise_penalty_if_binding(mu_)) continue;
    if (!centred || mu_ <= target) break;
    mu_ = std::max(target, fastest_fall * mu_);
  }
  return bound;
}

}  // namespace dsfm::convex
