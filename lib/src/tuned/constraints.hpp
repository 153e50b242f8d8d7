// The linear constraints' part of the barrier: the problem's equations and inequalities, and the
// cuts that oracles give of their domains.
//
// The centre need not meet them at first. An inequality has a slack of its own, a·x + s = b, and
// each Newton step removes a share of what that equation misses by. An equation enters the Newton
// matrix as a heavy quadratic penalty, like a stiff spring, so that the matrix stays definite even
// if rows are linearly dependent. A penalty leaves the equation slightly violated, which is called
// its stretch. A few more solves with the same factor remove that.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "dsfm/convex/executor.hpp"
#include "support/sum.hpp"
#include "tuned/curvature.hpp"
#include "tuned/domain.hpp"

namespace dsfm::convex {

class Constraints {
 public:
  /// Each row takes a new block of `curvature`. All three references are kept.
  Constraints(const Problem& problem, const Domain& domain, Curvature& curvature, double tolerance);

  /// Takes an answer that is `outside`, whose term has this support.
  void add_domain_cut(std::span<const int> support, const Query& query, double mu);

  [[nodiscard]] bool empty() const { return rows_.empty(); }
  [[nodiscard]] bool has_equations() const { return equations_ > 0; }
  [[nodiscard]] double inequalities() const { return inequalities_; }
  /// Σ multiplier·slack over the inequalities.
  [[nodiscard]] double total_product() const;
  /// Whether x meets every row to within the tolerance.
  [[nodiscard]] bool hold_at(const Vector& x) const;
  /// Whether the centre is inside the domain cuts by more than rounding.
  [[nodiscard]] bool leave_room() const;
  /// Of the problem's equations, then of its inequalities, then of the domain cuts.
  [[nodiscard]] Vector multipliers() const;

  /// Sets the multipliers for a new scale of μ.
  void start(double mu);
  /// Writes the inequalities' blocks and adds their gradient.
  void linearize_inequalities(double mu, Vector& gradient);
  /// The same for the equations, given the diagonal of the Newton matrix without constraints.
  void linearize_equations(const Vector& diagonal, Vector& gradient);
  /// Corrects the Newton system's solution for the stretch of the springs, and finds the steps of
  /// the equations' multipliers. `solve` applies the inverse of the Newton matrix.
  void direct_equations(Vector& direction, const std::function<Vector(const Vector&)>& solve);
  /// Finds the inequalities' steps, and shortens `lengths` to keep them positive.
  void direct_inequalities(const Vector& direction, StepLengths& lengths);
  void step(StepLengths lengths);

  /// Adds Σ y·(a·x − b) to the affine function offset + slope·x, for these multipliers y.
  /// `magnitude` gains the sizes of the addends of each slope; the offset allows for its own
  /// rounding.
  void add_to_bound(const Vector& y, Sum& offset, Vector& slope, Vector& magnitude) const;
  /// Throws InfeasibleProgram if the multipliers, or their last steps, combine the rows into one
  /// that no point of the domain meets.
  void check_feasible() const;

 private:
  enum class Kind { equation, inequality, domain_cut, constant };

  struct Row {
    Kind kind;
    std::vector<Coefficient> coefficients;
    double right_side;
    double span = 0;  ///< The length of a, with each coordinate measured in widths of the domain.
    double slack = 0;
    double multiplier = 0;
    double miss = 0;    ///< The part of a·x + s − b that this step is to remove.
    double aim = 0;     ///< The value of multiplier·slack that this step aims for.
    double weight = 0;  ///< The block is weight·a·aᵀ.
    double slack_step = 0;
    double multiplier_step = 0;

    [[nodiscard]] bool has_slack() const {
      return kind == Kind::inequality || kind == Kind::domain_cut;
    }
    [[nodiscard]] double times(const Vector& x) const;
    void add_to(Vector& target, double factor) const;
  };

  void add(Kind kind, std::vector<Coefficient> coefficients, double right_side, double mu);
  /// The size of the row at x. The row may be violated by the tolerance times this.
  [[nodiscard]] double scale(const Row& row, const Vector& x) const;
  void write_block(std::size_t row);
  [[nodiscard]] bool proves_infeasible(double Row::*field) const;

  const Domain& domain_;
  Curvature& curvature_;
  std::size_t first_block_;
  double tolerance_;
  Vector widths_;
  std::vector<Row> rows_;
  int equations_ = 0;
  int inequalities_ = 0;
};

}  // namespace dsfm::convex
