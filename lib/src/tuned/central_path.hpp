// The primal-dual centre of the log barrier over the cuts, the constraints and the domain: the
// point where
//   (the known slope) + Σ λ·slope + (the normals of the constraints and the domain) = 0,
//   Σ λ = 1 in each term,   λ·s = μ for each inequality.
// Here λ is an inequality's multiplier, s its slack, and μ the weight of the barrier. As μ falls,
// the centre follows the *central path* to the minimum. It stands in for the paper's centroid
// x*_out, with μ = 1/t. Until `start` the objective is left out, and the centre is that of the
// constraints alone.
#pragma once

#include <memory>
#include <vector>

#include "tuned/constraints.hpp"
#include "tuned/newton_system.hpp"
#include "tuned/outer_model.hpp"

namespace dsfm::convex {

class CentralPath {
 public:
  CentralPath(const Problem& problem, OuterModel& model, double feasibility_tolerance,
              const Workers& workers, const Deadline& deadline);

  [[nodiscard]] const Vector& centre() const { return domain_->centre(); }
  [[nodiscard]] const Domain& domain() const { return *domain_; }
  [[nodiscard]] Constraints& constraints() { return constraints_; }
  /// The number of inequalities in the barrier. On the central path, the centre's value under the
  /// cuts exceeds the lower bound by μ times this.
  [[nodiscard]] double inequalities() const;

  /// Brings in the objective. Every term must have a cut, and μ must have been 1 until now.
  void start(double mu);
  /// Takes Newton steps until the point meets the constraints and is near the centre for this μ.
  /// Returns false if it gave up. Throws InfeasibleProgram.
  [[nodiscard]] bool recentre(double mu);
  /// For a run that is about to stall.
  void take_care() {
    system_.take_care();
    constraints_.loosen();
  }

  /// The minimum over the domain of the cuts and constraints, weighted by their multipliers. It
  /// bounds the objective from below for any multipliers, however inexact the steps were.
  [[nodiscard]] double lower_bound();
  /// The constraints' multipliers in that bound.
  [[nodiscard]] const Vector& multipliers() const { return multipliers_; }

  /// A random offset from the centre, about as long as the barrier's Dikin ellipsoid is wide in
  /// each direction. Call it after `recentre`, before the cuts change.
  [[nodiscard]] Vector dikin_offset(double mu, Random& random);

 private:
  /// The mean of λ·s over all inequalities, which is μ on the path.
  [[nodiscard]] double mean_product() const;
  /// Steps update the slacks and multipliers, which therefore keep the rounding errors of their
  /// largest values. Clears those errors if they may have come to matter at this μ.
  void clear_old_rounding(double mu);
  /// Writes the objective's blocks, and adds its gradient.
  void linearize_objective(double mu, Vector& gradient);
  /// Builds the Newton system and returns its right-hand side.
  Vector linearize(double mu);
  Vector newton_direction(double mu);
  StepLengths direct(const Vector& direction, double mu);
  void step(const Vector& direction, StepLengths lengths, double mu);
  /// The terms that the barrier holds: none until `start`.
  [[nodiscard]] std::size_t active_terms() const { return started_ ? model_.terms() : 0; }

  const Problem& problem_;
  OuterModel& model_;
  const Workers& workers_;
  const Deadline& deadline_;
  std::unique_ptr<Domain> domain_;
  DomainBarrier barrier_;
  Curvature curvature_;  // Its blocks are the model's terms, the quadratics, and the constraints.
  std::vector<std::vector<double>> quadratic_roots_;
  Constraints constraints_;
  NewtonSystem system_;
  std::vector<double> stacked_;
  Vector multipliers_;
  double largest_mean_ = 0;  // Of λ·s, since the slacks were last computed from the centre.
  bool started_ = false;
};

}  // namespace dsfm::convex
