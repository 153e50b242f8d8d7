#include "tuned/implied_equations.hpp"

#include <algorithm>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <cassert>
#include <cmath>
#include <variant>

#include "support/numbers.hpp"
#include "support/sum.hpp"
#include "support/tolerances.hpp"
#include "tuned/newton_system.hpp"

namespace dsfm::convex {
namespace {

/// Slacks are compared each time that the misses have fallen to this share.
constexpr double fall_between_looks = 1e-2;
/// Most problems have an interior, and their misses vanish before they fall to this share.
constexpr double first_suspicion = 1e-3;
/// A suspect is cleared if cancelling the slope leaves it less than this share of its weight.
constexpr double least_share_kept = 1e-2;
/// Each correction that clears a suspect needs another. After this many, a later look does better.
constexpr int most_clearings = 4;

Vector slope_of(const std::vector<ConstraintRow>& rows, const Vector& weights,
                Eigen::Index dimension) {
  Vector slope = Vector::Zero(dimension);
  Vector lost = slope;
  for (Eigen::Index r = 0; r < weights.size(); ++r) {
    for (const auto& [i, value] : rows[r].coefficients)
      Sum::add(slope[i], lost[i], weights[r] * value);
  }
  return slope + lost;
}

/// Returns whether any of the suspects was cleared.
bool clear_suspects(TightSet& tight, const TightSet& before) {
  const auto rows = std::erase_if(tight.rows, [&](int r) {
    if (tight.weights[r] > least_share_kept * before.weights[r]) return false;
    tight.weights[r] = 0;
    return true;
  });
  const auto sides = std::erase_if(tight.sides, [&](BoxSide side) {
    const int i = side.coordinate;
    return !(side.inward * tight.slope[i] > least_share_kept * std::abs(before.slope[i]));
  });
  return rows + sides > 0;
}

}  // namespace

void TightSet::restore_signs(Vector& y, Vector& total) const {
  double times = 0;
  for (const int r : rows) times = std::max(times, -y[r] / weights[r]);
  for (const auto& [i, inward] : sides) times = std::max(times, -total[i] / slope[i]);
  y.head(weights.size()) += times * weights;
  total += times * slope;
  for (const int r : rows) y[r] = std::max(y[r], 0.0);
}

/// Let s be the slope, R the radius, and g the part of `total` across s. If t·|s| is at least twice
/// |total|, then t·z proves the value at the point less t·room + R·|g|²/(t·|s|).
double TightSet::minimum(const Ball& ball, const Vector& total, const Vector& uncertainty,
                         Vector& y) const {
  const double steepness = total.stableNorm() + uncertainty.stableNorm();
  if (steepness == 0) return 0;
  const double length = slope.stableNorm();
  const Vector normal = slope / length;
  const double across = (total - total.dot(normal) * normal).stableNorm() +
                        uncertainty.stableNorm() + tolerance::implied_equation * steepness;
  const double bend = ball.radius / length;
  // A power of two, so that the multipliers are not rounded.
  const double times = std::ldexp(
      1.0, std::ilogb(std::max(4 * steepness / length, across * std::sqrt(2 * bend / room))));
  y.head(weights.size()) += times * weights;
  const Vector reach = ball.centre.cwiseAbs().array() + ball.radius;
  return total.dot(point) -
         (uncertainty + tolerance::implied_equation * total.cwiseAbs()).dot(reach) - times * room -
         bend * across * (across / times);
}

TightSetFinder::TightSetFinder(const Problem& problem, const std::vector<ConstraintRow>& rows,
                               const Domain& domain, const Workers& workers,
                               const Deadline& deadline)
    : box_(std::get_if<Box>(&problem.domain())),
      ball_(std::get_if<Ball>(&problem.domain())),
      rows_(rows),
      domain_(domain),
      workers_(workers),
      deadline_(deadline) {}

void TightSetFinder::restore_signs(Vector& y, Vector total) const {
  if (tight_sets_.empty()) return;
  for (Eigen::Index r = 0; r < y.size(); ++r) rows_[r].add_to(total, y[r]);
  // A tight set may give any sign to the constraints of those that were found before it.
  for (std::size_t p = tight_sets_.size(); p-- > 0;) tight_sets_[p].restore_signs(y, total);
}

bool TightSetFinder::watch(double share_left, bool is_last) {
  left_ *= share_left;
  if (left_ == 0) return false;
  const bool is_due = left_ <= fall_between_looks * earlier_left_;
  bool found = false;
  if (earlier_centre_.size() > 0 && (is_last || (is_due && left_ <= first_suspicion))) {
    const TightSet suspected = suspects();
    found = prove(suspected, false) || (ball_ != nullptr && prove(suspected, true));
  }
  if (is_due || earlier_centre_.size() == 0) remember();
  return found;
}

bool TightSetFinder::prove(const TightSet& suspects, bool touches) {
  TightSet tight = suspects;
  for (int count = 0; count < most_clearings; ++count) {
    if (touches ? tight.slope.isZero(0) : tight.rows.empty() && tight.sides.empty()) break;
    correct(tight, touches);
    if (clear_suspects(tight, suspects)) continue;
    if (!(touches ? touch_ball(tight) : cancels(tight))) break;
    assert(std::ranges::all_of(tight.rows, [&](int r) { return tight.weights[r] > 0; }));
    tight_sets_.push_back(std::move(tight));
    return true;
  }
  return false;
}

void TightSetFinder::remember() {
  earlier_left_ = left_;
  earlier_centre_ = domain_.centre();
  earlier_slacks_.resize(std::ssize(rows_));
  std::ranges::transform(rows_, earlier_slacks_.data(), &ConstraintRow::slack);
}

double TightSetFinder::bound_of(BoxSide side) const {
  return (side.inward > 0 ? box_->lower : box_->upper)[side.coordinate];
}

TightSet TightSetFinder::suspects() const {
  // Halfway, by ratio, between shrinking with the misses and not at all.
  const double shrunk = std::sqrt(left_ / earlier_left_);
  const Vector& x = domain_.centre();
  TightSet tight;
  tight.weights.setZero(earlier_slacks_.size());
  for (int r = 0; r < earlier_slacks_.size(); ++r) {
    const ConstraintRow& row = rows_[r];
    const bool is_suspect = row.has_slack() && row.kind == ConstraintRow::Kind::inequality &&
                            row.slack < shrunk * earlier_slacks_[r];
    if (is_suspect) tight.rows.push_back(r);
    if (is_suspect || row.is_spring()) tight.weights[r] = row.multiplier;
  }
  tight.slope = slope_of(rows_, tight.weights, x.size());
  for (int i = 0; box_ != nullptr && i < x.size(); ++i) {
    const BoxSide side{i, tight.slope[i] > 0 ? 1.0 : -1.0};
    if (domain_.widths()[i] > 0 && tight.slope[i] != 0 &&
        std::abs(x[i] - bound_of(side)) < shrunk * std::abs(earlier_centre_[i] - bound_of(side))) {
      tight.sides.push_back(side);
    }
  }
  return tight;
}

Vector TightSetFinder::free_widths(const TightSet& tight) const {
  Vector widths = domain_.widths();
  for (const BoxSide& side : tight.sides) widths[side.coordinate] = 0;
  return widths;
}

/// With the rows scaled to length 1, each pass takes k·A·(I + k·AᵀA)⁻¹·slope from the weights. That
/// divides the slope by 1 + k·σ², along a direction in which A has the singular value σ.
void TightSetFinder::correct(TightSet& tight, bool touches) const {
  // This is k. The factorization keeps four digits with it.
  constexpr double stiffness = 1e12;
  constexpr int most_passes = 20;
  const Vector widths = free_widths(tight);
  std::vector<int> members;
  std::vector<double> roots;  // What each member's row is multiplied by.
  Curvature curvature;
  for (int r = 0; r < tight.weights.size(); ++r) {
    const double span = rows_[r].span(widths);
    if (span == 0 || (tight.weights[r] == 0 && !rows_[r].is_spring())) continue;
    members.push_back(r);
    roots.push_back(std::sqrt(stiffness) / span);
    std::vector<int> support;
    for (const auto& [i, value] : rows_[r].coefficients) support.push_back(i);
    curvature.add_support(support);
  }
  curvature.shape([](std::size_t) { return 1; });
  for (std::size_t m = 0; m < members.size(); ++m) {
    std::ranges::transform(rows_[members[m]].coefficients, curvature.rows(m).begin(),
                           [&](const Coefficient& entry) {
                             return roots[m] * entry.value * widths[entry.coordinate];
                           });
  }
  const DomainBarrier identity{{}, Vector::Ones(widths.size()), {}};
  NewtonSystem system(curvature, identity, workers_, deadline_);
  system.prefer_factor();
  system.refresh();

  const auto solve = [&](const Vector& b) -> Vector {
    return system.solve(b, b.squaredNorm() / stiffness).cwiseProduct(widths);
  };
  // The slope stands for the point centre − slope/pull. What that point must move by to meet the
  // rows is the slope's error.
  const double pull = touches ? tight.slope.stableNorm() / ball_->radius : 0;
  const auto error_of_touch = [&]() -> Vector {
    const Vector x = ball_->centre - tight.slope / pull;
    Vector force = Vector::Zero(x.size());
    for (std::size_t m = 0; m < members.size(); ++m) {
      const ConstraintRow& row = rows_[members[m]];
      row.add_to(force, roots[m] * roots[m] * (row.right_side - row.times(x)));
    }
    return pull * solve(force.cwiseProduct(widths));
  };
  double previous = infinity;
  for (int pass = 0; pass <= most_passes; ++pass) {
    tight.slope = slope_of(rows_, tight.weights, widths.size());
    const Vector left = (touches ? error_of_touch() : tight.slope).cwiseProduct(widths);
    const double size = left.norm();
    if (pass == most_passes || !(size > 0 && size < previous / 2)) break;
    previous = size;
    const Vector move = solve(left);
    for (std::size_t m = 0; m < members.size(); ++m)
      tight.weights[members[m]] -= roots[m] * roots[m] * rows_[members[m]].times(move);
  }
}

bool TightSetFinder::cancels(const TightSet& tight) const {
  // What rounding hides may leave a constraint of the tight set this share of its range as slack.
  constexpr double most_hidden_slack = 1e-9;
  const Vector widths = free_widths(tight);
  Vector x = domain_.centre();
  for (const BoxSide& side : tight.sides) x[side.coordinate] = bound_of(side);
  Sum room;  // Σ z·slack, at every feasible point.
  double size_of_room = 0;
  double size_of_slope = 0;
  for (int r = 0; r < tight.weights.size(); ++r) {
    room += tight.weights[r] * (rows_[r].right_side - rows_[r].times(x));
    size_of_room += std::abs(tight.weights[r]) * rows_[r].scale(x, domain_.widths());
    size_of_slope += std::abs(tight.weights[r]) * rows_[r].span(widths);
  }
  const double noise =
      tolerance::implied_equation * (size_of_room + size_of_slope) / most_hidden_slack;
  const auto row_is_held = [&](int r) {
    return tight.weights[r] * (rows_[r].span(domain_.widths()) + rows_[r].scale(x, widths)) > noise;
  };
  const auto side_is_held = [&](BoxSide side) {
    const int i = side.coordinate;
    return std::abs(tight.slope[i]) * (domain_.widths()[i] + std::abs(x[i])) > noise;
  };
  return std::abs(room.value()) <= tolerance::implied_equation * size_of_room &&
         tight.slope.cwiseProduct(widths).norm() <= tolerance::implied_equation * size_of_slope &&
         std::ranges::all_of(tight.rows, row_is_held) &&
         std::ranges::all_of(tight.sides, side_is_held);
}

bool TightSetFinder::touch_ball(TightSet& tight) const {
  // The bound loses the square root of the room, so that is found with twice the digits.
  using Wide = boost::multiprecision::cpp_bin_float_quad;
  const Eigen::Index dimension = tight.slope.size();
  restore_signs(tight.weights, Vector::Zero(dimension));
  std::vector<Wide> slope(dimension);
  Wide room = 0;
  double size = 0;
  const Vector reach = ball_->centre.cwiseAbs().array() + ball_->radius;
  for (int r = 0; r < tight.weights.size(); ++r) {
    const Wide weight = tight.weights[r];
    room += weight * rows_[r].right_side;
    size += std::abs(tight.weights[r]) * rows_[r].scale(reach, domain_.widths());
    for (const auto& [i, value] : rows_[r].coefficients) slope[i] += weight * value;
  }
  Wide square = 0;
  for (Eigen::Index i = 0; i < dimension; ++i) {
    room -= slope[i] * ball_->centre[i];
    square += slope[i] * slope[i];
    tight.slope[i] = static_cast<double>(slope[i]);
  }
  const Wide length = sqrt(square);
  const auto rounded = static_cast<double>(room + length * ball_->radius);
  // Rows that nearly cancel each other say little about the ball.
  constexpr double least_share_uncancelled = 1e-6;
  if (!(std::abs(rounded) <= epsilon * size) ||
      !(length * reach.norm() > least_share_uncancelled * size)) {
    return false;
  }
  tight.room = std::max(rounded, 0.0) + epsilon * epsilon * size;
  tight.point = ball_->centre - ball_->radius / static_cast<double>(length) * tight.slope;
  tight.rows.clear();
  return true;
}

}  // namespace dsfm::convex
