// The linear program over the blocks' outer polytopes, and the primal-dual centre of its log
// barrier.
//
// The equations are elastic, as in the paper's initial-point reduction: A·x − b = p − q with p, q
// >= 0 at a price of `penalty` each. So there is always an interior, even if the equations touch
// the sets only at their boundary, and dependent rows do no harm.
#pragma once

#include <optional>
#include <vector>

#include "blocks/linear_part.hpp"
#include "sparse/ldlt.hpp"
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
  /// What x gains by missing the equations, at their multipliers.
  [[nodiscard]] double worth_of_residual(const Vector& x) const;
  /// Raises the penalty if it is what holds some multiplier back, and returns whether it did.
  bool raise_penalty_if_binding(double mu);

  /// A bound for the program with rigid equations, true for any multipliers. Throws
  /// InfeasibleProgram if it exceeds the cost of every point of the boxes.
  [[nodiscard]] double lower_bound() const;
  /// No ball inside the block's polytope has a larger radius.
  [[nodiscard]] double inradius_bound(std::size_t block) const;

 private:
  /// A pair slack·multiplier = μ, and its Newton step.
  struct Pair {
    double slack = 0;
    double multiplier = 0;
    double slack_step = 0;
    double multiplier_step = 0;
  };
  struct Inequality {
    Face face;
    Pair pair;
    int idle_rounds = 0;
  };
  /// p with the multiplier penalty − y, and q with penalty + y.
  struct Elastic {
    Pair over;
    Pair under;
  };

  [[nodiscard]] Eigen::MatrixXd hessian(std::size_t block) const;
  /// How far the centre and the slack are from meeting the face.
  [[nodiscard]] double excess(std::size_t block, const Face& face, const Pair& pair) const;
  [[nodiscard]] Vector newton_direction(double mu);
  [[nodiscard]] Vector solve(const std::vector<Eigen::Triplet<double>>& entries,
                             const Vector& floors, const Vector& right_side);
  double step(const Vector& direction, double mu);
  template <class Visit>
  void for_pairs(const Visit& visit);

  const LinearPart& linear_;
  const Workers& workers_;
  const Deadline& deadline_;
  Vector x_;
  Vector y_;
  double penalty_;
  /// Each block's box comes first.
  std::vector<std::vector<Inequality>> polytopes_;
  std::vector<Elastic> elastics_;
  std::optional<Ldlt> ldlt_;
};

/// Makes x, which is in the blocks' sets, the result's point if it is better and meets the
/// equations: to within their tolerance, and so closely that what it gains by missing them is
/// within the gap's.
void keep_if_better(const Vector& x, const Relaxation& relaxation, const RunContext& context,
                    Result& result);

}  // namespace dsfm::convex
