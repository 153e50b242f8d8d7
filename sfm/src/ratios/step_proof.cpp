#include <algorithm>
#include <stdexcept>
#include <vector>

#include "certificate/identity.hpp"
#include "dsfm/path.hpp"
#include "ratios/multiplier_proof.hpp"

namespace dsfm {
namespace {

TiltedProblem rewarding(const Problem& problem, List<double> weights) {
  if (std::ssize(weights) != problem.elements() ||
      !std::ranges::all_of(weights, [](double weight) { return weight > 0; }))
    throw std::invalid_argument("a path needs one positive weight for each element");
  return [&problem, weights](double multiplier) {
    std::vector<double> rewards(weights.begin(), weights.end());
    for (double& reward : rewards) reward *= -multiplier;
    Problem tilted = problem;
    tilted.add_modular(rewards);
    return tilted;
  };
}

}  // namespace

Certificate certify_step(const Problem& problem, List<double> weights, const Path& path,
                         std::size_t step, const Options& options) {
  // Strictly between its breakpoints the set is the only minimizer.
  const double from = std::max(0.0, path.steps.at(step).breakpoint);
  const double to = step + 1 < path.steps.size() ? path.steps[step + 1].breakpoint : 2 * from + 2;
  if (to <= 0) throw std::invalid_argument("the step is a minimizer for no positive multiplier");
  const Problem original = with_same_journal(problem, options);
  return certify_tilted(rewarding(original, weights), (from + to) / 2, set_of(path, step),
                        path.status, options);
}

Verdict verify_step(const Problem& problem, List<double> weights, const Certificate& certificate) {
  Verdict verdict = verify_tilted(rewarding(problem, weights), certificate);
  if (!verdict.accepted) return verdict;
  if (certificate.multiplier == 0) return {.fault = "the multiplier must be positive"};
  // For w(T) >= w(S), F(T) − F(S) is at least the tilted problem's difference.
  const double gap = verdict.value - verdict.lower_bound;
  verdict.value = problem.value(certificate.set);
  verdict.lower_bound = verdict.value - gap;
  return verdict;
}

}  // namespace dsfm
