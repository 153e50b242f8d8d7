// Finds the inequalities, and the bounds of the box, that every feasible point meets with equality.
// A barrier has no centre while it holds one of them: its slack goes to zero, its multiplier grows
// without limit, and the Newton matrix loses all its digits.
//
// Such constraints form a *tight set*: with positive weights z, and with any weights on the
// equations, they add up to 0 <= 0, so none can have slack. The growing multipliers come close to
// those weights. They are corrected until the sum cancels to within rounding, which proves the
// tight set. (This is facial reduction, of Borwein and Wolkowicz.)
//
// The barrier then holds the tight set as equations, whose multipliers may have either sign. A
// lower bound needs the signs of inequalities, and gets them by adding a multiple of z, which
// changes nothing else.
//
// In a ball the rows may also add up to a plane that touches it. That leaves one feasible point.
#pragma once

#include <vector>

#include "support/deadline.hpp"
#include "support/workers.hpp"
#include "tuned/constraint_row.hpp"
#include "tuned/domain.hpp"

namespace dsfm::convex {

struct TightSet {
  /// Its inequalities, by their places among the rows, and its bounds.
  std::vector<int> rows;
  std::vector<BoxSide> sides;
  /// z, by row.
  Vector weights;
  /// Σ z·a. It points into the box at each of `sides`, and is zero on coordinates that can move.
  Vector slope;
  /// If the rows touch the ball: the point where they do, and a bound on Σ z·(b − a·x) in the ball.
  Vector point;
  double room = 0;

  /// Adds z to the multipliers y, and its slope to `total`, as many times as it takes to give the
  /// tight set's constraints their proper signs. `total` is the slope that the box is left to
  /// balance.
  void restore_signs(Vector& y, Vector& total) const;
  /// For a tight set with a point. No finite multipliers prove the value there, so this adds to y
  /// the multiple of z that comes closest. Returns a bound on total·x plus the rows so added.
  [[nodiscard]] double minimum(const Ball& ball, const Vector& total, const Vector& uncertainty,
                               Vector& y) const;
};

/// Watches the search for a first point, in which each Newton step removes one share of what every
/// row misses by. The slacks of a tight set shrink with the misses, and all others settle.
class TightSetFinder {
 public:
  /// All the references are kept.
  TightSetFinder(const Problem& problem, const std::vector<ConstraintRow>& rows,
                 const Domain& domain, const Workers& workers, const Deadline& deadline);

  [[nodiscard]] const std::vector<TightSet>& tight_sets() const { return tight_sets_; }
  /// `TightSet::restore_signs`, for all that were found.
  void restore_signs(Vector& y, Vector total) const;

  /// Call after each step, with the share of the misses that it left, and whether it would be the
  /// last one. Returns whether it added a tight set.
  [[nodiscard]] bool watch(double share_left, bool is_last);

 private:
  /// The constraints whose slacks have shrunk since `remember`, with the multipliers as weights.
  [[nodiscard]] TightSet suspects() const;
  void remember();
  /// The widths of the coordinates that would still move if the tight set were real.
  [[nodiscard]] Vector free_widths(const TightSet& tight) const;
  /// Adds the tight set that is among the suspects, if one can be proved.
  bool prove(const TightSet& suspects, bool touches);
  /// Changes the weights as little as it takes to cancel their slope on those coordinates, or to
  /// point it from the rows' nearest common point to the centre of the ball.
  void correct(TightSet& tight, bool touches) const;
  [[nodiscard]] bool cancels(const TightSet& tight) const;
  /// If they do, it sets the tight set's point and room.
  [[nodiscard]] bool touch_ball(TightSet& tight) const;
  [[nodiscard]] double bound_of(BoxSide side) const;

  const Box* box_;  // One of these two is null.
  const Ball* ball_;
  const std::vector<ConstraintRow>& rows_;
  const Domain& domain_;
  const Workers& workers_;
  const Deadline& deadline_;
  std::vector<TightSet> tight_sets_;
  double left_ = 1;  // The share of the first misses that is left.
  double earlier_left_ = 1;
  Vector earlier_centre_;
  Vector earlier_slacks_;
};

}  // namespace dsfm::convex
