#pragma once

#include <memory>
#include <span>

#include "dsfm/convex/problem.hpp"
#include "support/step_lengths.hpp"

namespace dsfm::convex {

/// The domain's part of the Newton system: (diag(diagonal) + rank_one·rank_oneᵀ)·dx = −gradient.
struct DomainBarrier {
  Vector gradient;
  Vector diagonal;
  Vector rank_one;  ///< Empty if there is none.
};

/// A coordinate that cannot move is held by this curvature, which dwarfs every other.
inline constexpr double rigid_curvature = 1e150;

/// One bound of a box. `inward` is 1 for a lower bound, and −1 for an upper one.
struct BoxSide {
  int coordinate;
  double inward;
};

/// A box or a ball, with the centre x inside it and the primal-dual state of its log barrier.
class Domain {
 public:
  Domain() = default;
  Domain(const Domain&) = delete;
  Domain& operator=(const Domain&) = delete;
  virtual ~Domain() = default;

  [[nodiscard]] virtual const Vector& centre() const = 0;
  /// How far each coordinate of the centre can move, from end to end.
  [[nodiscard]] virtual const Vector& widths() const = 0;
  /// How many inequalities the domain counts as. On the central path it adds μ times this to the
  /// gap.
  [[nodiscard]] virtual double inequalities() const = 0;
  /// Σ multiplier·slack, which is μ times `inequalities` on the central path.
  [[nodiscard]] virtual double total_product() const = 0;
  /// The least value of slope·x on the domain, lowered to allow for an error of up to
  /// `uncertainty` in each slope.
  [[nodiscard]] virtual double minimum(const Vector& slope, const Vector& uncertainty) const = 0;
  /// Moves a point near the centre, given by the coordinates in `support`, into the domain.
  virtual void pull_inside(std::span<const int> support, std::span<double> point) const = 0;

  /// Holds the centre of a box at these bounds from now on, or that of a ball at this point, if it
  /// is not empty. `minimum` still covers the whole domain.
  virtual void fix(std::span<const BoxSide> sides, const Vector& point) = 0;

  /// Sets the first multipliers, large enough to hold x against the objective's slope.
  virtual void start(double mu, const Vector& slope) = 0;
  virtual void linearize(double mu, DomainBarrier& barrier) const = 0;
  [[nodiscard]] virtual StepLengths longest_step(const Vector& direction, double mu) const = 0;
  virtual void step(const Vector& direction, StepLengths lengths, double mu) = 0;
};

[[nodiscard]] std::unique_ptr<Domain> make_domain(const Box& box);
[[nodiscard]] std::unique_ptr<Domain> make_domain(const Ball& ball);

}  // namespace dsfm::convex
