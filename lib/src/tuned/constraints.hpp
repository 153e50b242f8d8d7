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
#include "tuned/implied_equations.hpp"

namespace dsfm::convex {

class Constraints {
 public:
  /// Each row takes a new block of `curvature`. All the references are kept.
  Constraints(const Problem& problem, Domain& domain, Curvature& curvature, double tolerance,
              const Workers& workers, const Deadline& deadline);

  /// Takes an answer that is `outside`, whose term has this support.
  void add_domain_cut(std::span<const int> support, const Query& query, double mu);

  [[nodiscard]] bool empty() const { return rows_.empty(); }
  [[nodiscard]] bool has_springs() const { return springs_ > 0; }
  [[nodiscard]] double inequalities() const { return inequalities_; }
  /// Σ multiplier·slack over the inequalities.
  [[nodiscard]] double total_product() const;
  /// Whether x meets every row to within the tolerance.
  [[nodiscard]] bool hold_at(const Vector& x) const;
  /// Whether the centre is inside the domain cuts by more than rounding.
  [[nodiscard]] bool leave_room() const;
  /// Whether some inequality of the problem owes most of its slack to its miss.
  [[nodiscard]] bool lack_room() const;
  /// Of the problem's equations, then of its inequalities, then of the domain cuts.
  [[nodiscard]] Vector multipliers() const { return by_row(&Row::multiplier); }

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
  /// Call after each step of the search for a first point, and say whether it would be the last.
  /// Returns whether it found constraints that can only be met with equality, and made them so.
  bool find_implied_equations(bool is_last);
  /// For a run that is about to stall. From now on the barrier lets the inequalities be broken by a
  /// part of the tolerance. Where they leave only a sliver of room, that keeps their multipliers
  /// from growing until rounding swamps the bound.
  void loosen();
  /// Lets the next step find the springs' multipliers afresh. Where rows depend on each other, they
  /// would otherwise keep large parts that cancel, but for their rounding.
  void forget_spring_multipliers();

  /// The minimum over the domain of offset + slope·x + Σ y·(a·x − b), less its rounding.
  /// `magnitude` has the sizes of the addends of each slope. The multipliers y are changed to those
  /// that the bound uses, of which only an equation's can be negative.
  [[nodiscard]] double bound(Sum offset, Vector slope, Vector magnitude, Vector& y) const;
  /// Throws InfeasibleProgram if the multipliers, or their last steps, combine the rows into one
  /// that no point of the domain meets.
  void check_feasible() const;

 private:
  using Row = ConstraintRow;
  using Kind = Row::Kind;
  using Role = Row::Role;

  void add(Kind kind, std::vector<Coefficient> coefficients, double right_side, double mu);
  /// The size of the row at x. The row may be violated by the tolerance times this.
  [[nodiscard]] double scale(const Row& row, const Vector& x) const {
    return row.scale(x, widths_);
  }
  /// By how much the barrier lets the row be broken at the centre.
  [[nodiscard]] double allowance(const Row& row) const;
  void write_block(std::size_t row);
  [[nodiscard]] Vector by_row(double Row::*field) const;
  [[nodiscard]] bool proves_infeasible(Vector y) const;

  const Problem& problem_;
  Domain& domain_;
  Curvature& curvature_;
  std::size_t first_block_;
  double tolerance_;
  Vector widths_;  // Of the whole domain.
  std::vector<Row> rows_;
  TightSetFinder finder_;
  double share_removed_ = 1;  // Of the misses: by a full step, and once it is taken, by this one.
  bool is_loose_ = false;
  int springs_ = 0;
  int inequalities_ = 0;
};

}  // namespace dsfm::convex
