// When descent is worth taking, and what an exact engine would spend in its place. Work is counted
// in visits to an edge's pin, of about two nanoseconds, and is never measured.
#pragma once

#include "run/run.hpp"

namespace dsfm {

/// With fewer elements, the exact engines cost too little for descent to spare them any work.
inline constexpr int least_large_piece = 1000;

/// Whether the run's engine is descent, or is the automatic one and should start with it.
[[nodiscard]] bool descent_pays(const Model& model, const Run& run);

/// Whether presolve should still go before it.
[[nodiscard]] bool presolve_pays_before_descent(const Model& model);

/// The most undecided elements with which descent should start again on those alone; negative if
/// it never should. A term's marginals differ most at the two ends of a chain, and a very wide one
/// needs many vertices to spread those. Fixing elements cuts the ends off.
[[nodiscard]] double undecided_to_start_again(const Model& model);

/// The work of flow or the oracle engine on a share of a model's elements.
class FinishingWork {
 public:
  explicit FinishingWork(const Model& model);
  [[nodiscard]] double operator()(double share) const;

 private:
  /// By FlowKind.
  double without_form_ = 0;
  double lazy_ = 0;
  double exact_ = 0;
};

}  // namespace dsfm
