// The numeric half of a multifrontal L·D·Lᵀ factorization, without pivoting. That is sound for a
// quasi-definite matrix, whose pivots have known signs in any order (Vanderbei). Eigen's own
// sparse factorizations work a column at a time, and the supernodal libraries are under the GPL.
#pragma once

#include <span>
#include <vector>

#include "sparse/bundle.hpp"
#include "sparse/elimination_plan.hpp"
#include "support/deadline.hpp"
#include "support/workers.hpp"

namespace dsfm::convex {

class Ldlt {
 public:
  explicit Ldlt(EliminationPlan plan);

  [[nodiscard]] const EliminationPlan& plan() const { return plan_; }

  /// `values` follow the plan's pattern. `floors` give each row's pivot its sign and its least
  /// magnitude; a pivot that rounding has made smaller, or of the wrong sign, is replaced by its
  /// floor. Returns false, and leaves no usable factor, if the deadline passes.
  bool factorize(std::span<const double> values, std::span<const double> floors,
                 const Workers& workers, const Deadline& deadline);

  /// Replaces b by the solution of A·x = b.
  void solve(std::span<double> b) const;
  void solve(std::span<Bundle> b) const;

 private:
  EliminationPlan plan_;
  std::vector<double> factor_;  // Panels of L, with D in place of its unit diagonal.
};

/// The same factorization of a dense matrix, stored by column, in place of its lower triangle.
void factorize_dense(std::span<double> matrix, std::span<const double> floors,
                     const Workers& workers);
/// Replaces b by the solution of A·x = b, given that factor.
void solve_dense(std::span<const double> factor, std::span<double> b);

}  // namespace dsfm::convex
