// Eliminates the coordinates that only one block has, so that conjugate gradients run on the shared
// ones alone. A term on many coordinates has a large curvature in a few directions and little in
// all others, which a diagonal preconditioner cannot capture. Eliminating its own coordinates
// removes most of that large curvature, so the system that is left is much better conditioned.
//
// With D the domain's diagonal, U a block's rows, P its own coordinates and S the others, let L·Lᵀ
// = I + U_P·D⁻¹·U_Pᵀ. The block then leaves the rows V = L⁻¹·U_S, and W = L⁻¹·U_P·D⁻¹ recovers the
// eliminated part of the solution.
#pragma once

#include <vector>

#include "support/workers.hpp"
#include "tuned/curvature.hpp"

namespace dsfm::convex {

class Condensation {
 public:
  /// Returns false, and does nothing more, if too few coordinates would go.
  bool prepare(const Curvature& whole, const Vector& diagonal, const Workers& workers);

  /// The matrix on the shared coordinates.
  [[nodiscard]] const Curvature& curvature() const { return significant_; }
  [[nodiscard]] const Vector& diagonal() const { return shared_diagonal_; }

  /// The right-hand side on the shared coordinates.
  [[nodiscard]] Vector reduce(const Vector& b) const;
  /// The whole solution for b, from that on the shared coordinates.
  [[nodiscard]] Vector expand(const Vector& b, const Vector& shared_solution) const;

 private:
  void divide(const Curvature& whole, const std::vector<char>& is_own);
  void eliminate(const Curvature& whole, std::size_t block);
  void keep_significant_rows(const Workers& workers);

  std::vector<char> is_own_;  // By coordinate.
  std::vector<int> shared_coordinates_;
  Curvature own_;          // W
  Curvature shared_;       // V, with the shared coordinates numbered afresh.
  Curvature significant_;  // V without the rows that are negligible beside D.
  Vector inverse_diagonal_;
  Vector shared_diagonal_;
};

}  // namespace dsfm::convex
