// An inner set K_in, the hull of the points known to be feasible, with its universal barrier at the
// current point x:  ψ(x) = ln vol (K_in − x)°.  The polar body has a face (p − x)·y <= 1 for each
// point p, and the barrier's derivatives are its moments. With y uniform on it, in dimension d:
//   ∇ψ = (d + 1)·E[y],    ∇²ψ = (d + 1)(d + 2)·E[y·yᵀ] − ∇ψ·∇ψᵀ,
//   ψ(x + Δ) − ψ(x) = ln E[(1 − y·Δ)^−(d+1)].
// The moments are estimated from a population of points.
#pragma once

#include "reference/population.hpp"

namespace dsfm::convex {

class UniversalBarrier {
 public:
  /// `corners` has one point a column, and x is inside their hull.
  UniversalBarrier(const Matrix& corners, const Vector& x, int samples, std::uint64_t seed);

  /// ⟨∇ψ(x), direction⟩.
  [[nodiscard]] double slope(const Vector& direction) const;
  /// ‖direction‖ at x. A step shorter than 1 in this norm stays inside.
  [[nodiscard]] double local_norm(const Vector& direction) const;
  /// ψ(x + step) − ψ(x).
  [[nodiscard]] double rise(const Vector& step) const;

  /// K_in ← conv(K_in, x + offset).
  void add_point(const Vector& offset);
  /// x ← x + step.
  void move(const Vector& step);

 private:
  /// 1 − y·step for each y of the population.
  [[nodiscard]] Eigen::ArrayXd shrinkage(const Vector& step) const;

  double exponent_;  // d + 1
  Population polar_;
};

}  // namespace dsfm::convex
