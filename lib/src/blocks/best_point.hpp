// Chooses the point that a block program returns. The candidates lie in the blocks' sets, but meet
// the equations only approximately. By violating them, a point can cost less than the true minimum;
// that saving is called its gain here.
#pragma once

#include "blocks/relaxation.hpp"
#include "support/numbers.hpp"

namespace dsfm::convex {

class BestPoint {
 public:
  /// All three must outlive this object.
  BestPoint(const BlockProgram& program, const Relaxation& relaxation, const RunContext& context);

  /// Makes x the result's point if it costs less than the present one, meets the equations to
  /// within the feasibility tolerance, and has a gain that is within the tolerance on the gap.
  void offer(const Vector& x, Result& result);

  /// Forgets every point that was offered.
  void withdraw(Result& result);

  /// Ends the run. If no point was accepted, the result gets the point of least gain among those
  /// within the feasibility tolerance, and is not called optimal.
  [[nodiscard]] Result finish(Result result, Status stop) const;

 private:
  const Relaxation& relaxation_;
  const RunContext& context_;
  double allowed_residual_ = 0;
  Vector spare_;
  double gain_of_spare_ = infinity;
};

}  // namespace dsfm::convex
