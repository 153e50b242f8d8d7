#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "dsfm/convex/problem.hpp"

namespace dsfm::convex {

/// One linear constraint, a·x = b or a·x <= b, with its state in the barrier.
struct ConstraintRow {
  /// What the row says.
  enum class Kind { equation, inequality, domain_cut };
  /// How the barrier holds it. An inequality that can only be met with equality is a spring, like
  /// an equation. A row is idle if none of its coordinates can move.
  enum class Role { spring, slack, idle };

  Kind kind;
  std::vector<Coefficient> coefficients;
  double right_side;
  Role role = Role::idle;
  double slack = 0;
  double multiplier = 0;
  double miss = 0;    ///< The part of a·x + s − b that this step is to remove.
  double aim = 0;     ///< The value of multiplier·slack that this step aims for.
  double weight = 0;  ///< The row's block of the Newton matrix is weight·a·aᵀ.
  double slack_step = 0;
  double multiplier_step = 0;

  [[nodiscard]] bool has_slack() const { return role == Role::slack; }
  [[nodiscard]] bool is_spring() const { return role == Role::spring; }

  [[nodiscard]] double times(const Vector& x) const {
    double total = 0;
    for (const auto& [i, value] : coefficients) total += value * x[i];
    return total;
  }

  /// Positive if x breaks the constraint.
  [[nodiscard]] double violation(const Vector& x) const {
    const double excess = times(x) - right_side;
    return kind == Kind::equation ? std::abs(excess) : excess;
  }

  /// The length of a, with each coordinate measured in these widths.
  [[nodiscard]] double span(const Vector& widths) const {
    double length = 0;
    for (const auto& [i, value] : coefficients) length = std::hypot(length, value * widths[i]);
    return length;
  }

  /// The size of the row at x, in a domain of these widths. The tolerance is a share of it.
  [[nodiscard]] double scale(const Vector& x, const Vector& widths) const {
    double total = 0;
    for (const auto& [i, value] : coefficients) {
      total += std::abs(value) * std::max(std::abs(x[i]), std::min(1.0, widths[i]));
    }
    return total;
  }

  void add_to(Vector& target, double factor) const {
    for (const auto& [i, value] : coefficients) target[i] += factor * value;
  }
};

}  // namespace dsfm::convex
