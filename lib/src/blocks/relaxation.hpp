// The linear program in which each block's set is replaced by a polytope that contains it: its box,
// less what the oracle's cuts have removed. This class keeps the primal-dual centre of that
// program's log barrier, whose weight is μ.
//
// As in the paper's initial-point reduction, the equations are *elastic*: they may be violated, at
// a price. They become A·x − b = p − q with p, q >= 0, and each unit of p or q costs `penalty`. So
// there is always an interior, even if the equations touch the sets only at their boundary, and
// dependent rows do no harm.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "blocks/curvature_root.hpp"
#include "blocks/linear_part.hpp"
#include "blocks/saddle_solver.hpp"
#include "support/run_context.hpp"

namespace dsfm::convex {

class Relaxation {
 public:
  /// The linear part must outlive this object.
  Relaxation(const LinearPart& linear, const Workers& workers, const Deadline& deadline);

  [[nodiscard]] const LinearPart& linear() const { return linear_; }
  [[nodiscard]] const Vector& centre() const { return x_; }
  [[nodiscard]] double inequalities() const;
  /// A μ at which the cost barely moves the centre.
  [[nodiscard]] double first_mu() const;

  /// The centre may break the cut; the next steps mend that.
  void add_cut(std::size_t block, const Face& face, double mu);
  /// Returns whether the last step was nearly full.
  bool recentre(double mu, int max_steps);
  /// Forgets the cuts that have been far from the centre for a while.
  void drop_idle_cuts(double mu);

  /// What the elastic equations cost at x.
  [[nodiscard]] double penalty_at(const Vector& x) const;
  /// The most that x can save by violating the equations, with each violation priced at its
  /// multiplier.
  [[nodiscard]] double worth_of_residual(const Vector& x) const;
  /// The penalty is an upper limit on the equations' multipliers. Raises it if one of them has
  /// nearly reached it, and returns whether it did.
  bool raise_penalty_if_binding(double mu);

  /// A bound for the program whose equations must hold exactly, true for any multipliers. Throws
  /// InfeasibleProgram if it exceeds the cost of every point of the boxes.
  [[nodiscard]] double lower_bound() const;
  /// A gap smaller than this is lost in the rounding of the bound.
  [[nodiscard]] double resolution() const;
  /// The distance from the centre to the nearest face of the block's polytope.
  [[nodiscard]] double clearance(std::size_t block) const;
  /// No ball inside the block's polytope has a larger radius.
  [[nodiscard]] double inradius_bound(std::size_t block) const;

 private:
  /// An inequality's slack and multiplier, whose product is μ at the centre, and their Newton
  /// steps.
  struct Pair {
    double slack = 0;
    double multiplier = 0;
    double slack_step = 0;
    double multiplier_step = 0;

    /// The square root of the curvature that the pair adds along its face's normal.
    [[nodiscard]] double weight() const { return std::sqrt(multiplier / slack); }
  };
  struct Inequality {
    Face face;
    Pair pair;
    int idle_rounds = 0;
  };
  /// An equation's two violations: p, whose multiplier is penalty − y, and q, whose multiplier is
  /// penalty + y. Here y is the equation's own multiplier.
  struct Elastic {
    Pair over;
    Pair under;
  };

  [[nodiscard]] CurvatureRoot curvature_root(std::size_t block) const;
  /// |c| + |A|ᵀ·|y|, to which the rounding of the slope c + Aᵀ·y is proportional.
  [[nodiscard]] Vector slope_sizes() const;
  /// A lower bound on slope·x over the block's polytope, given the block's part of both vectors.
  [[nodiscard]] double block_bound(std::size_t block, const Vector& slope,
                                   const Vector& sizes) const;
  /// normal·x + slack − offset, which is zero once the slack agrees with the centre.
  [[nodiscard]] double excess(std::size_t block, const Face& face, const Pair& pair) const;
  /// Returns (dx, dy), and fills in the pairs' steps. Returns nothing if the deadline passes or a
  /// number overflows.
  [[nodiscard]] std::optional<Vector> newton_direction(double mu);
  /// Returns the shorter of the two step lengths.
  double step(const Vector& direction);
  template <class Visit>
  void for_pairs(const Visit& visit);

  const LinearPart& linear_;
  SaddleSolver solver_;
  Vector x_;
  Vector y_;
  double penalty_;
  /// Each block's box comes first.
  std::vector<std::vector<Inequality>> polytopes_;
  std::vector<Elastic> elastics_;
};

}  // namespace dsfm::convex
