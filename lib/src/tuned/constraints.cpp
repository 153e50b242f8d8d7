#include "tuned/constraints.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>
#include <variant>

#include "support/numbers.hpp"
#include "support/tolerances.hpp"
#include "support/views.hpp"

namespace dsfm::convex {
namespace {

[[noreturn]] void throw_infeasible(bool with_domain_cuts) {
  throw InfeasibleProgram(with_domain_cuts
                              ? "no point meets the constraints within the terms' domains"
                              : "no point of the domain meets the constraints");
}

}  // namespace

Constraints::Constraints(const Problem& problem, Domain& domain, Curvature& curvature,
                         double tolerance, const Workers& workers, const Deadline& deadline)
    : problem_(problem),
      domain_(domain),
      curvature_(curvature),
      first_block_(curvature.blocks()),
      tolerance_(std::max(tolerance, tolerance::constraint)),
      widths_(domain.widths()),
      finder_(problem, rows_, domain, workers, deadline) {
  for (const auto& [a, b] : problem.equations()) add(Kind::equation, a, b, 1);
  for (const auto& [a, b] : problem.inequalities()) add(Kind::inequality, a, b, 1);
}

void Constraints::add_domain_cut(std::span<const int> support, const Query& query, double mu) {
  std::vector<Coefficient> coefficients;
  for (std::size_t i = 0; i < support.size(); ++i) {
    if (query.subgradient[i] != 0) coefficients.push_back({support[i], query.subgradient[i]});
  }
  add(Kind::domain_cut, std::move(coefficients), dot(query.subgradient, query.point) - query.value,
      mu);
}

void Constraints::add(Kind kind, std::vector<Coefficient> coefficients, double right_side,
                      double mu) {
  Row& row = rows_.emplace_back(Row{kind, std::move(coefficients), right_side});
  std::vector<int> support;
  for (const auto& [i, value] : row.coefficients) support.push_back(i);
  curvature_.add_support(support);

  const Vector& x = domain_.centre();
  const double span = row.span(domain_.widths());
  if (span == 0) {
    if (row.violation(x) > tolerance_ * scale(row, x)) throw_infeasible(kind == Kind::domain_cut);
  } else if (kind == Kind::equation) {
    row.role = Role::spring;
    ++springs_;
  } else {
    // A slack that starts small blocks the first steps. One that starts too large is soon
    // corrected.
    constexpr double least_room = 0.1;
    row.role = Role::slack;
    row.slack = std::max(std::abs(row.violation(x)), least_room * span);
    row.multiplier = mu / row.slack;
    ++inequalities_;
  }
}

double Constraints::total_product() const {
  double total = 0;
  for (const Row& row : rows_) total += row.multiplier * row.slack;
  return total;
}

bool Constraints::hold_at(const Vector& x) const {
  return std::ranges::all_of(
      rows_, [&](const Row& row) { return row.violation(x) <= tolerance_ * scale(row, x); });
}

bool Constraints::leave_room() const {
  const Vector& x = domain_.centre();
  return std::ranges::all_of(rows_, [&](const Row& row) {
    return row.kind != Kind::domain_cut || !row.has_slack() ||
           row.right_side - row.times(x) > tolerance::constraint * scale(row, x);
  });
}

bool Constraints::lack_room() const {
  return std::ranges::any_of(rows_, [&](const Row& row) {
    return row.kind == Kind::inequality && row.has_slack() &&
           -row.violation(domain_.centre()) < row.slack / 2;
  });
}

Vector Constraints::by_row(double Row::*field) const {
  Vector values(rows_.size());
  std::ranges::transform(rows_, values.data(), field);
  return values;
}

void Constraints::start(double mu) {
  for (Row& row : rows_) row.multiplier *= mu;
}

void Constraints::write_block(std::size_t row) {
  const double root = std::sqrt(rows_[row].weight);
  std::ranges::transform(rows_[row].coefficients, curvature_.rows(first_block_ + row).begin(),
                         [&](const Coefficient& entry) { return root * entry.value; });
}

void Constraints::linearize_inequalities(double mu, Vector& gradient) {
  const Vector& x = domain_.centre();
  double worst = 0;  // In tolerances.
  double cost = 0;   // Of the misses, to the objective.
  for (Row& row : rows_) {
    if (row.role == Role::idle) continue;
    row.miss = row.times(x) + row.slack - row.right_side - allowance(row);
    cost -= row.multiplier * row.miss;
    worst = std::max(worst, std::abs(row.miss) / (tolerance_ * scale(row, x)));
  }
  // Each row's miss is a·x + s − b. If the rows leave no interior, removing all of it would take
  // the slacks to zero. So once the worst miss is within `close` tolerances, the step leaves half a
  // tolerance of it, unless the misses cost enough to keep the gap open. Every row keeps the same
  // share of its miss, or linearly dependent rows would contradict each other.
  constexpr double close = 10;
  const double share = worst > close || cost > mu / 4 ? 1 : 1 - 0.5 / std::max(worst, 0.5);
  share_removed_ = share;

  for (std::size_t r = 0; r < rows_.size(); ++r) {
    Row& row = rows_[r];
    row.weight = 0;
    if (row.has_slack()) {
      // If a row has slack only because it is still missed, the other rows force it to hold with
      // equality. Aiming its multiplier·slack at μ would then make the multiplier grow until it
      // dominated the Newton matrix. So the aim shrinks once the miss is below about this share of
      // the row's scale.
      constexpr double thin = 1e-3;
      const bool is_tightened = 4 * row.miss > row.slack;
      row.aim = is_tightened ? mu * std::min(1.0, 4 * row.miss / (thin * scale(row, x))) : mu;
      row.weight = row.multiplier / row.slack;
      row.add_to(gradient, row.aim / row.slack + row.weight * share * row.miss);
    }
    row.miss *= share;
    write_block(r);
  }
}

void Constraints::linearize_equations(const Vector& diagonal, Vector& gradient) {
  // How many times an equation's weight exceeds the curvature that the rest of the matrix has in
  // the equation's direction. The factorization loses accuracy by this factor. With a smaller one,
  // `direct_equations` needs more iterations.
  constexpr double stiffness = 1e6;
  for (std::size_t r = 0; r < rows_.size(); ++r) {
    Row& row = rows_[r];
    if (!row.is_spring()) continue;
    double give = 0;
    for (const auto& [i, value] : row.coefficients) give += value * value / diagonal[i];
    assert(row.slack == 0);
    row.weight = stiffness / give;
    row.add_to(gradient, row.multiplier + row.weight * row.miss);
    write_block(r);
  }
}

/// Conjugate gradients on the equations' multipliers, preconditioned by their weights. A row's
/// stretch is what it would still miss by after the step. One iteration removes nearly all of that.
/// More are needed only for combinations of rows that can be met only by moving coordinates of high
/// curvature.
void Constraints::direct_equations(Vector& direction,
                                   const std::function<Vector(const Vector&)>& solve) {
  constexpr int most_iterations = 30;
  // A stretch below this share of the tolerance is left, since it would take many steps to add up
  // to anything.
  constexpr double negligible = 0.01;
  const auto by_spring = [&](const auto& of) {
    Vector values(rows_.size());
    std::ranges::transform(rows_, values.data(),
                           [&](const Row& row) { return row.is_spring() ? of(row) : 0.0; });
    return values;
  };
  const Vector weights = by_spring([](const Row& row) { return row.weight; });
  const Vector allowed = by_spring(
      [&](const Row& row) { return negligible * tolerance_ * scale(row, domain_.centre()); });
  Vector stretch = by_spring([&](const Row& row) { return row.miss + row.times(direction); });
  Vector steps = Vector::Zero(stretch.size());
  Vector forces = steps;
  double previous = infinity;
  for (int count = 0; count < most_iterations && (stretch.array().abs() > allowed.array()).any();
       ++count) {
    const double energy = stretch.dot(weights.cwiseProduct(stretch));
    forces = weights.cwiseProduct(stretch) + energy / previous * forces;
    previous = energy;
    Vector pull = Vector::Zero(direction.size());
    for (Eigen::Index r = 0; r < forces.size(); ++r) rows_[r].add_to(pull, -forces[r]);
    const Vector move = solve(pull);
    const double response = pull.dot(move);
    // If changing the multipliers does not move x, the equations contradict each other.
    if (!(response > tolerance::constraint * energy)) break;
    const double length = energy / response;
    direction += length * move;
    steps += length * forces;
    stretch += length * by_spring([&](const Row& row) { return row.times(move); });
  }
  for (Eigen::Index r = 0; r < steps.size(); ++r) {
    rows_[r].multiplier_step = steps[r] + weights[r] * stretch[r];
  }
}

void Constraints::direct_inequalities(const Vector& direction, StepLengths& lengths) {
  for (Row& row : rows_) {
    if (!row.has_slack()) continue;
    row.slack_step = -row.miss - row.times(direction);
    row.multiplier_step = row.aim / row.slack - row.multiplier - row.weight * row.slack_step;
    keep_positive(lengths.primal, row.slack, row.slack_step);
    keep_positive(lengths.dual, row.multiplier, row.multiplier_step);
  }
}

void Constraints::step(StepLengths lengths) {
  for (Row& row : rows_) {
    row.slack += lengths.primal * row.slack_step;
    row.multiplier += lengths.dual * row.multiplier_step;
    assert(!row.has_slack() || (row.slack > 0 && row.multiplier > 0));
  }
  share_removed_ *= lengths.primal;
}

bool Constraints::find_implied_equations(bool is_last) {
  if (!finder_.watch(1 - share_removed_, is_last)) return false;
  const TightSet& tight = finder_.tight_sets().back();
  domain_.fix(tight.sides, tight.point);
  for (const int r : tight.rows) rows_[r].role = Role::spring;
  const Vector& x = domain_.centre();
  Vector broken = Vector::Zero(std::ssize(rows_));  // The idle rows that x does not meet.
  for (Eigen::Index r = 0; r < broken.size(); ++r) {
    Row& row = rows_[r];
    if (row.span(domain_.widths()) == 0) row.role = Role::idle;
    if (row.has_slack()) continue;
    row.slack = row.slack_step = row.multiplier = row.multiplier_step = 0;
    if (row.role == Role::idle && row.violation(x) > tolerance_ * scale(row, x))
      broken[r] = 1 / (row.times(x) - row.right_side);
  }
  if (proves_infeasible(broken)) throw_infeasible(rows_.back().kind == Kind::domain_cut);
  springs_ = static_cast<int>(std::ranges::count_if(rows_, &Row::is_spring));
  inequalities_ = static_cast<int>(std::ranges::count_if(rows_, &Row::has_slack));
  return true;
}

double Constraints::allowance(const Row& row) const {
  // The misses that the steps leave take another half of the tolerance.
  constexpr double share = 0.25;
  if (!is_loose_ || row.kind != Kind::inequality || !row.has_slack()) return 0;
  return share * tolerance_ * scale(row, domain_.centre());
}

void Constraints::loosen() {
  if (std::exchange(is_loose_, true)) return;
  for (Row& row : rows_) row.slack += allowance(row);
}

void Constraints::forget_spring_multipliers() {
  for (Row& row : rows_) {
    if (row.is_spring()) row.multiplier = 0;
  }
}

double Constraints::bound(Sum offset, Vector slope, Vector magnitude, Vector& y) const {
  finder_.restore_signs(y, slope);
  for (Eigen::Index r = 0; r < y.size(); ++r) {
    assert(rows_[r].kind == Kind::equation || !(y[r] < 0));
    const double product = y[r] * rows_[r].right_side;
    offset += -product - 4 * epsilon * std::abs(product);
    for (const auto& [i, value] : rows_[r].coefficients) {
      slope[i] += y[r] * value;
      magnitude[i] += std::abs(y[r] * value);
    }
  }
  const Vector uncertainty = 4 * epsilon * magnitude;
  const auto& tight_sets = finder_.tight_sets();
  offset +=
      tight_sets.empty() || tight_sets.back().point.size() == 0
          ? domain_.minimum(slope, uncertainty)
          : tight_sets.back().minimum(std::get<Ball>(problem_.domain()), slope, uncertainty, y);
  return offset.value();
}

bool Constraints::proves_infeasible(Vector y) const {
  for (Eigen::Index r = 0; r < y.size(); ++r) {
    if (rows_[r].has_slack()) y[r] = std::max(0.0, y[r]);
  }
  const Vector zero = Vector::Zero(widths_.size());
  finder_.restore_signs(y, zero);
  Sum least;
  for (Eigen::Index r = 0; r < y.size(); ++r) {
    // Rows that conflict only by the rounding of their data count as met.
    least += -std::abs(y[r]) * tolerance_ / 4 * scale(rows_[r], domain_.centre());
  }
  return bound(least, zero, zero, y) > 0;
}

void Constraints::check_feasible() const {
  if (proves_infeasible(by_row(&Row::multiplier)) ||
      proves_infeasible(by_row(&Row::multiplier_step))) {
    throw_infeasible(rows_.back().kind == Kind::domain_cut);
  }
}

}  // namespace dsfm::convex
