// A block's barrier has the Hessian H = NᵀN, where each row of N is a face's normal times a weight.
// Near a solution the weights differ by more than 1e8, and H, which holds their squares, loses the
// light faces to rounding. So H is never formed: N = Q·R, and the Newton step dx is found as
// u = R·dx, in which coordinates the Hessian is the identity.
#pragma once

#include "dsfm/convex/problem.hpp"
#include "sparse/householder.hpp"

namespace dsfm::convex {

class CurvatureRoot {
 public:
  /// The rows must span the block's space.
  explicit CurvatureRoot(const Eigen::MatrixXd& weighted_normals);

  /// R⁻ᵀ·slope: the same linear function, of u. Its squared length is slopeᵀ·H⁻¹·slope.
  [[nodiscard]] Vector slope_in_u(ConstVectorRef slope) const;
  /// R⁻¹·u.
  [[nodiscard]] Vector step_in_x(ConstVectorRef u) const;
  /// Q·u. It equals N·dx, without the cancellation that this product has for a heavy face.
  [[nodiscard]] Vector weighted_rises(ConstVectorRef u) const;

 private:
  HouseholderQr factors_;
};

}  // namespace dsfm::convex
