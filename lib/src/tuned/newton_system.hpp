// Solves H·dx = b, where H is the domain's barrier plus the curvature, by conjugate
// gradients. The preconditioner is the diagonal while that is the cheaper way, or while the factor
// would be too large, and otherwise a factorization, which leaves only its own rounding to correct.
// With the diagonal, coordinates that only one block has are eliminated first.
#pragma once

#include <memory>
#include <vector>

#include "support/deadline.hpp"
#include "support/random.hpp"
#include "support/workers.hpp"
#include "tuned/condensation.hpp"
#include "tuned/curvature.hpp"
#include "tuned/direct_solver.hpp"
#include "tuned/domain.hpp"

namespace dsfm::convex {

class NewtonSystem {
 public:
  NewtonSystem(const Curvature& curvature, const DomainBarrier& barrier, const Workers& workers,
               const Deadline& deadline);

  /// Call after the curvature or the barrier changes.
  void refresh();
  /// Skips the diagonal preconditioner, unless no factor fits.
  void prefer_factor() { prefers_factor_ = true; }
  /// For a run that is about to stall. If solves may have missed their tolerance, the next ones
  /// use the most accurate factor that can be afforded.
  void take_care();

  /// The diagonal of the first `blocks` blocks, plus D, the diagonal of the domain's barrier.
  [[nodiscard]] Vector diagonal(std::size_t blocks);

  /// Stops once the residual r has Σ r²/D <= tolerance. The residual is an error in the dual slope,
  /// and this norm measures what it costs the lower bound. Returns 0 if the deadline has passed.
  [[nodiscard]] Vector solve(const Vector& b, double tolerance);

  /// A random vector with covariance H.
  [[nodiscard]] Vector noise(Random& random);

 private:
  /// The matrix that the iterations run on: H, or what condensation leaves of it.
  [[nodiscard]] const Curvature& iterated_curvature() const {
    return condensed_ ? condensation_.curvature() : curvature_;
  }
  [[nodiscard]] const Vector& iterated_diagonal() const {
    return condensed_ ? condensation_.diagonal() : barrier_.diagonal;
  }
  [[nodiscard]] Vector sum_diagonal(const Curvature& curvature, std::size_t blocks, Vector sum);
  void multiply(const Vector& x, Vector& product);
  void precondition(Vector& residual) const;
  void prepare_diagonal();
  void prepare_factor();
  void plan();
  /// How many iterations one solve may take before a factorization is the better choice. Until one
  /// is planned, this is the cost of planning less all the iterations so far. After that, it is the
  /// cost of one factorization.
  [[nodiscard]] double affordable_iterations() const;
  /// How many iterations of each solve are not counted against the cost of planning.
  [[nodiscard]] int free_iterations() const;
  /// Returns whether the tolerance was met.
  bool iterate(const Vector& b, double tolerance, int iterations, Vector& x);

  const Curvature& curvature_;
  const DomainBarrier& barrier_;
  const Workers& workers_;
  const Deadline& deadline_;

  std::unique_ptr<DirectSolver> direct_;
  Condensation condensation_;
  bool condensed_ = false;
  bool too_much_fill_ = false;
  bool use_factor_ = false;
  bool prefers_factor_ = false;
  bool wants_plan_ = true;
  bool low_rank_ = true;
  int misses_ = 0;  // Solves that may have missed their tolerance, since the last `take_care`.
  double iterations_ = 0;
  Vector inverse_diagonal_;
  Vector solved_rank_one_;  // For the Sherman-Morrison formula.
  std::vector<double> stacked_in_;
  std::vector<double> stacked_out_;
};

}  // namespace dsfm::convex
