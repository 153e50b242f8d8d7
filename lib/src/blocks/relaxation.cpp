#include "blocks/relaxation.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "support/numbers.hpp"
#include "support/step_lengths.hpp"
#include "support/views.hpp"

namespace dsfm::convex {
namespace {

double minimum_on_box(ConstVectorRef slope, ConstVectorRef lower, ConstVectorRef upper) {
  return slope.cwiseProduct(lower).cwiseMin(slope.cwiseProduct(upper)).sum();
}

}  // namespace

Relaxation::Relaxation(const LinearPart& linear, const Workers& workers, const Deadline& deadline)
    : linear_(linear),
      workers_(workers),
      deadline_(deadline),
      x_((linear.lower + linear.upper) / 2),
      y_(Vector::Zero(linear.rows.rows())),
      penalty_(linear.cost.isZero(0) ? 1 : 16 * linear.cost.norm()),
      polytopes_(linear.blocks()) {
  const double mu = first_mu();
  for (std::size_t block = 0; block < linear.blocks(); ++block) {
    for (const Face& face : linear.box_faces(block)) {
      const double slack = face.offset - face.normal.dot(linear.part(x_, block));
      polytopes_[block].push_back({face, {slack, mu / slack}});
    }
  }
  elastics_.assign(y_.size(), {{mu / penalty_, penalty_}, {mu / penalty_, penalty_}});
}

double Relaxation::first_mu() const {
  return std::max(linear_.cost.lpNorm<Eigen::Infinity>(), penalty_ / 256) * linear_.reach();
}

double Relaxation::inequalities() const {
  std::size_t count = 2 * elastics_.size();
  for (const auto& polytope : polytopes_) count += polytope.size();
  return static_cast<double>(count);
}

Eigen::MatrixXd Relaxation::hessian(std::size_t block) const {
  Eigen::MatrixXd sum = Eigen::MatrixXd::Zero(linear_.dimension(block), linear_.dimension(block));
  for (const auto& [face, pair, idle_rounds] : polytopes_[block]) {
    sum.noalias() += pair.multiplier / pair.slack * face.normal * face.normal.transpose();
  }
  return sum;
}

/// The system and the step must round this in the same way: the multipliers magnify any difference.
double Relaxation::excess(std::size_t block, const Face& face, const Pair& pair) const {
  return face.normal.dot(linear_.part(x_, block)) + pair.slack - face.offset;
}

void Relaxation::add_cut(std::size_t block, const Face& face, double mu) {
  // It starts as far from the centre as the Dikin ellipsoid reaches in its direction, or further.
  const double width =
      std::sqrt(mu * std::abs(face.normal.dot(hessian(block).ldlt().solve(face.normal))));
  const double distance = std::abs(face.offset - face.normal.dot(linear_.part(x_, block)));
  const double slack = std::max({width / 2, distance, epsilon * linear_.reach()});
  polytopes_[block].push_back({face, {slack, mu / slack}});
}

void Relaxation::drop_idle_cuts(double mu) {
  // A cut's leverage is its share of the barrier's curvature in its own direction.
  constexpr double idle_leverage = 1e-4;
  constexpr int patience = 3;
  for (std::size_t block = 0; block < polytopes_.size(); ++block) {
    auto& polytope = polytopes_[block];
    const auto first_cut = polytope.begin() + 2 * linear_.dimension(block);
    const Eigen::LDLT<Eigen::MatrixXd> factor(hessian(block));
    for (auto cut = first_cut; cut != polytope.end(); ++cut) {
      const double leverage =
          mu * cut->face.normal.dot(factor.solve(cut->face.normal)) / std::pow(cut->pair.slack, 2);
      cut->idle_rounds = leverage < idle_leverage ? cut->idle_rounds + 1 : 0;
    }
    polytope.erase(
        std::remove_if(first_cut, polytope.end(),
                       [](const Inequality& cut) { return cut.idle_rounds >= patience; }),
        polytope.end());
  }
}

Vector Relaxation::solve(const std::vector<Eigen::Triplet<double>>& entries, const Vector& floors,
                         const Vector& right_side) {
  constexpr int refinements = 2;
  Eigen::SparseMatrix<double> matrix(floors.size(), floors.size());
  matrix.setFromTriplets(entries.begin(), entries.end());
  if (!ldlt_) {
    const Pattern pattern{{matrix.outerIndexPtr(), matrix.outerIndexPtr() + matrix.cols() + 1},
                          {matrix.innerIndexPtr(), matrix.innerIndexPtr() + matrix.nonZeros()}};
    auto plan = plan_elimination(pattern);
    if (!plan) throw std::length_error("the equations' factorization would not fit in memory");
    ldlt_.emplace(std::move(*plan));
  }
  Vector solution = Vector::Zero(floors.size());
  if (!ldlt_->factorize({matrix.valuePtr(), static_cast<std::size_t>(matrix.nonZeros())},
                        as_span(floors), workers_, deadline_)) {
    return solution;
  }
  double error = infinity;
  const Vector weights = matrix.diagonal().cwiseAbs().cwiseInverse();
  for (int pass = 0; pass <= refinements; ++pass) {
    Vector correction = right_side - matrix * solution;
    ldlt_->solve(as_span(correction));
    const double next_error =
        (right_side - matrix * (solution + correction)).cwiseAbs2().dot(weights);
    if (!(next_error < error)) break;
    error = next_error;
    solution += correction;
  }
  return solution;
}

/// Solves [H Aᵀ; A −Δ]·(dx, dy) = right side, with the slacks and their multipliers eliminated.
Vector Relaxation::newton_direction(double mu) {
  constexpr double noise = 1e-15;
  const auto m = static_cast<int>(x_.size());
  std::vector<Eigen::Triplet<double>> entries;
  Vector floors(m + y_.size());
  Vector right_side(floors.size());
  right_side << -linear_.cost - linear_.rows.transpose() * y_,
      linear_.right_side - linear_.rows * x_;

  for (std::size_t block = 0; block < polytopes_.size(); ++block) {
    const Eigen::MatrixXd curvature = hessian(block);
    const int first = linear_.starts[block];
    for (int j = 0; j < curvature.cols(); ++j) {
      for (int i = 0; i < curvature.rows(); ++i)
        entries.emplace_back(first + i, first + j, curvature(i, j));
    }
    linear_.part(floors, block) = noise * curvature.diagonal();
    for (const auto& [face, pair, idle_rounds] : polytopes_[block]) {
      linear_.part(right_side, block) -=
          (mu + pair.multiplier * excess(block, face, pair)) / pair.slack * face.normal;
    }
  }
  for (int row = 0; row < y_.size(); ++row) {
    const auto& [over, under] = elastics_[row];
    floors[m + row] = -over.slack / over.multiplier - under.slack / under.multiplier;
    right_side[m + row] += mu / over.multiplier - mu / under.multiplier;
    entries.emplace_back(m + row, m + row, floors[m + row]);
    for (decltype(linear_.rows)::InnerIterator entry(linear_.rows, row); entry; ++entry) {
      entries.emplace_back(m + row, entry.col(), entry.value());
      entries.emplace_back(entry.col(), m + row, entry.value());
    }
  }
  return solve(entries, floors, right_side);
}

template <class Visit>
void Relaxation::for_pairs(const Visit& visit) {
  for (auto& polytope : polytopes_) {
    for (Inequality& inequality : polytope) visit(inequality.pair);
  }
  for (auto& [over, under] : elastics_) {
    visit(over);
    visit(under);
  }
}

/// Returns the shorter of the two step lengths.
double Relaxation::step(const Vector& direction, double mu) {
  for (std::size_t block = 0; block < polytopes_.size(); ++block) {
    for (auto& [face, pair, idle_rounds] : polytopes_[block]) {
      pair.slack_step =
          -excess(block, face, pair) - face.normal.dot(linear_.part(direction, block));
      pair.multiplier_step = (mu - pair.multiplier * (pair.slack + pair.slack_step)) / pair.slack;
    }
  }
  for (int row = 0; row < y_.size(); ++row) {
    const auto direct = [&](Pair& pair, double multiplier_step) {
      pair.multiplier_step = multiplier_step;
      pair.slack_step = (mu - pair.slack * (pair.multiplier + multiplier_step)) / pair.multiplier;
    };
    direct(elastics_[row].over, -direction[x_.size() + row]);
    direct(elastics_[row].under, direction[x_.size() + row]);
  }

  StepLengths lengths;
  for_pairs([&](const Pair& pair) {
    keep_positive(lengths.primal, pair.slack, pair.slack_step);
    keep_positive(lengths.dual, pair.multiplier, pair.multiplier_step);
  });
  for_pairs([&](Pair& pair) {
    pair.slack += lengths.primal * pair.slack_step;
    pair.multiplier += lengths.dual * pair.multiplier_step;
  });
  x_ += lengths.primal * direction.head(x_.size());
  y_ += lengths.dual * direction.tail(y_.size());
  return std::min(lengths.primal, lengths.dual);
}

bool Relaxation::recentre(double mu, int max_steps) {
  for (int count = 0; count < max_steps; ++count) {
    const Vector direction = newton_direction(mu);
    if (deadline_.passed() || !direction.allFinite()) return false;
    if (step(direction, mu) == 1) return true;
  }
  return false;
}

double Relaxation::penalty_at(const Vector& x) const {
  return penalty_ * (linear_.rows * x - linear_.right_side).lpNorm<1>();
}

double Relaxation::worth_of_residual(const Vector& x) const {
  return std::max(0.0, y_.dot(linear_.rows * x - linear_.right_side));
}

bool Relaxation::raise_penalty_if_binding(double mu) {
  constexpr double binding_share = 0.97;
  constexpr double growth = 8;
  if (y_.lpNorm<Eigen::Infinity>() < binding_share * penalty_) return false;
  penalty_ *= growth;
  for (int row = 0; row < y_.size(); ++row) {
    elastics_[row] = {{mu / (penalty_ - y_[row]), penalty_ - y_[row]},
                      {mu / (penalty_ + y_[row]), penalty_ + y_[row]}};
  }
  return true;
}

double Relaxation::lower_bound() const {
  constexpr double rounding = 8 * epsilon;
  Vector slope = linear_.cost + linear_.rows.transpose() * y_;
  Vector magnitudes = linear_.cost.cwiseAbs() + linear_.rows.cwiseAbs().transpose() * y_.cwiseAbs();
  double constant = -y_.dot(linear_.right_side);
  for (std::size_t block = 0; block < polytopes_.size(); ++block) {
    for (const auto& [face, pair, idle_rounds] :
         std::span(polytopes_[block]).subspan(2 * linear_.dimension(block))) {
      linear_.part(slope, block) += pair.multiplier * face.normal;
      linear_.part(magnitudes, block) += pair.multiplier * face.normal.cwiseAbs();
      constant -= pair.multiplier * face.offset;
    }
  }
  const double bound =
      constant + minimum_on_box(slope, linear_.lower, linear_.upper) -
      rounding * magnitudes.dot(linear_.lower.cwiseAbs().cwiseMax(linear_.upper.cwiseAbs()));
  if (bound > -minimum_on_box(-linear_.cost, linear_.lower, linear_.upper)) {
    throw InfeasibleProgram(
        "infeasible: no point of the blocks' sets, within their outer radii, meets the equations");
  }
  return bound;
}

double Relaxation::inradius_bound(std::size_t block) const {
  // A ball of radius r about z has normal·z + r <= offset for each face, and so for their mean.
  Vector normal = Vector::Zero(linear_.dimension(block));
  double offset = 0;
  double total = 0;
  for (const auto& [face, pair, idle_rounds] : polytopes_[block]) {
    normal += pair.multiplier * face.normal;
    offset += pair.multiplier * face.offset;
    total += pair.multiplier;
  }
  return (offset - minimum_on_box(normal, linear_.part(linear_.lower, block),
                                  linear_.part(linear_.upper, block))) /
         total;
}

void keep_if_better(const Vector& x, const Relaxation& relaxation, const RunContext& context,
                    Result& result) {
  const LinearPart& linear = relaxation.linear();
  const double value = linear.cost.dot(x);
  const bool free_of_cost = linear.cost.isZero(0);
  if (value < result.value &&
      linear.residual(x) <= context.options.feasibility_tolerance * linear.reach() &&
      (free_of_cost || context.is_close(value, value - relaxation.worth_of_residual(x)))) {
    result.point = x;
    result.value = value;
  }
}

}  // namespace dsfm::convex
