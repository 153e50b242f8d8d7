#include "blocks/relaxation.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <span>

#include "support/numbers.hpp"
#include "support/step_lengths.hpp"
#include "support/tolerances.hpp"

namespace dsfm::convex {
namespace {

double minimum_on_box(ConstVectorRef slope, ConstVectorRef lower, ConstVectorRef upper) {
  return slope.cwiseProduct(lower).cwiseMin(slope.cwiseProduct(upper)).sum();
}

/// The minimum, less an allowance for rounding. Each entry of the slope is a sum, and `sizes` holds
/// the sums of the terms' magnitudes.
double safe_minimum_on_box(ConstVectorRef slope, ConstVectorRef sizes, ConstVectorRef lower,
                           ConstVectorRef upper) {
  return minimum_on_box(slope, lower, upper) -
         2 * tolerance::short_sum * sizes.dot(lower.cwiseAbs().cwiseMax(upper.cwiseAbs()));
}

/// The equations as functions of the blocks' coordinates u, each times its scale. A row has an
/// entry for every coordinate of each block that it touches.
Eigen::SparseMatrix<double, Eigen::RowMajor> rows_in_u(const LinearPart& linear,
                                                       std::span<const CurvatureRoot> roots,
                                                       const Vector& scales) {
  Eigen::SparseMatrix<double, Eigen::RowMajor> rows(linear.rows.rows(), linear.rows.cols());
  for (int row = 0; row < rows.rows(); ++row) {
    rows.startVec(row);
    for (decltype(linear.rows)::InnerIterator entry(linear.rows, row); entry;) {
      const std::size_t block = linear.block_of(entry.col());
      const int first = linear.starts[block];
      Vector slope = Vector::Zero(linear.dimension(block));
      for (; entry && entry.col() < first + slope.size(); ++entry)
        slope[entry.col() - first] = scales[row] * entry.value();
      slope = roots[block].slope_in_u(slope);
      for (int j = 0; j < slope.size(); ++j) rows.insertBack(row, first + j) = slope[j];
    }
  }
  rows.finalize();
  return rows;
}

}  // namespace

Relaxation::Relaxation(const LinearPart& linear, const Workers& workers, const Deadline& deadline)
    : linear_(linear),
      solver_(workers, deadline),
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

CurvatureRoot Relaxation::curvature_root(std::size_t block) const {
  Eigen::MatrixXd normals(polytopes_[block].size(), linear_.dimension(block));
  for (int row = 0; const auto& [face, pair, idle_rounds] : polytopes_[block])
    normals.row(row++) = pair.weight() * face.normal;
  return CurvatureRoot(normals);
}

/// The Newton system and the step both call this, so that they round it in the same way. The
/// multipliers would magnify any difference.
double Relaxation::excess(std::size_t block, const Face& face, const Pair& pair) const {
  return face.normal.dot(linear_.part(x_, block)) + pair.slack - face.offset;
}

void Relaxation::add_cut(std::size_t block, const Face& face, double mu) {
  assert(std::abs(face.normal.norm() - 1) < 1e-9);
  // The first slack is the distance from the centre to the cut, but at least half of what the Dikin
  // ellipsoid reaches in that direction. A smaller one would block the next Newton steps.
  const double width = std::sqrt(mu) * curvature_root(block).slope_in_u(face.normal).norm();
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
    const CurvatureRoot root = curvature_root(block);
    for (auto cut = first_cut; cut != polytope.end(); ++cut) {
      const double leverage =
          mu * root.slope_in_u(cut->face.normal).squaredNorm() / std::pow(cut->pair.slack, 2);
      cut->idle_rounds = leverage < idle_leverage ? cut->idle_rounds + 1 : 0;
    }
    polytope.erase(
        std::remove_if(first_cut, polytope.end(),
                       [](const Inequality& cut) { return cut.idle_rounds >= patience; }),
        polytope.end());
  }
}

/// With the pairs eliminated, the system is [H Aᵀ; A −Δ]·(dx, dy) = right side, where Δ is
/// diagonal. It is solved for u and √Δ·dy, which turns both H and Δ into identities.
std::optional<Vector> Relaxation::newton_direction(double mu) {
  // In these coordinates, a step of length √μ can double a slack or a multiplier.
  constexpr double accuracy_share = 1e-3;
  const Eigen::Index m = x_.size();
  Vector right_side(m + y_.size());
  right_side << -linear_.cost - linear_.rows.transpose() * y_,
      linear_.right_side - linear_.rows * x_;
  std::vector<CurvatureRoot> roots;
  roots.reserve(polytopes_.size());
  for (std::size_t block = 0; block < polytopes_.size(); ++block) {
    auto own = linear_.part(right_side, block);
    for (const auto& [face, pair, idle_rounds] : polytopes_[block])
      own -= (mu + pair.multiplier * excess(block, face, pair)) / pair.slack * face.normal;
    own = roots.emplace_back(curvature_root(block)).slope_in_u(own);
  }
  Vector scales(y_.size());
  for (int row = 0; row < y_.size(); ++row) {
    const auto& [over, under] = elastics_[row];
    scales[row] = 1 / std::sqrt(over.slack / over.multiplier + under.slack / under.multiplier);
    right_side[m + row] += mu / over.multiplier - mu / under.multiplier;
    right_side[m + row] *= scales[row];
  }

  std::optional<Vector> direction =
      solver_.solve(rows_in_u(linear_, roots, scales), right_side, accuracy_share * std::sqrt(mu));
  if (!direction || !right_side.allFinite() || !direction->allFinite()) return std::nullopt;

  for (std::size_t block = 0; block < polytopes_.size(); ++block) {
    auto own = linear_.part(*direction, block);
    const Vector rises = roots[block].weighted_rises(own);
    own = roots[block].step_in_x(own);
    for (int row = 0; auto& [face, pair, idle_rounds] : polytopes_[block]) {
      pair.slack_step = -excess(block, face, pair) - rises[row++] / pair.weight();
      pair.multiplier_step = (mu - pair.multiplier * (pair.slack + pair.slack_step)) / pair.slack;
    }
  }
  direction->tail(y_.size()).array() *= scales.array();
  for (int row = 0; row < y_.size(); ++row) {
    const auto direct = [&](Pair& pair, double multiplier_step) {
      pair.multiplier_step = multiplier_step;
      pair.slack_step = (mu - pair.slack * (pair.multiplier + multiplier_step)) / pair.multiplier;
    };
    direct(elastics_[row].over, -(*direction)[m + row]);
    direct(elastics_[row].under, (*direction)[m + row]);
  }
  return direction;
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

double Relaxation::step(const Vector& direction) {
  StepLengths lengths;
  for_pairs([&](const Pair& pair) {
    keep_positive(lengths.primal, pair.slack, pair.slack_step);
    keep_positive(lengths.dual, pair.multiplier, pair.multiplier_step);
  });
  for_pairs([&](Pair& pair) {
    pair.slack += lengths.primal * pair.slack_step;
    pair.multiplier += lengths.dual * pair.multiplier_step;
    assert(pair.slack > 0 && pair.multiplier > 0);
  });
  x_ += lengths.primal * direction.head(x_.size());
  y_ += lengths.dual * direction.tail(y_.size());
  return std::min(lengths.primal, lengths.dual);
}

bool Relaxation::recentre(double mu, int max_steps) {
  for (int count = 0; count < max_steps; ++count) {
    const std::optional<Vector> direction = newton_direction(mu);
    if (!direction) return false;
    if (step(*direction) == 1) return true;
  }
  return false;
}

double Relaxation::penalty_at(const Vector& x) const {
  return penalty_ * (linear_.rows * x - linear_.right_side).lpNorm<1>();
}

double Relaxation::worth_of_residual(const Vector& x) const {
  return y_.cwiseProduct(linear_.rows * x - linear_.right_side).lpNorm<1>();
}

double Relaxation::clearance(std::size_t block) const {
  double least = infinity;
  for (const Inequality& inequality : polytopes_[block])
    least = std::min(least, inequality.pair.slack);
  return least;
}

Vector Relaxation::slope_sizes() const {
  return linear_.cost.cwiseAbs() + linear_.rows.cwiseAbs().transpose() * y_.cwiseAbs();
}

double Relaxation::resolution() const {
  return epsilon * slope_sizes().dot(linear_.lower.cwiseAbs().cwiseMax(linear_.upper.cwiseAbs()));
}

bool Relaxation::raise_penalty_if_binding(double mu) {
  // A multiplier this close to the penalty shows that the penalty is too low to be exact.
  constexpr double binding_share = 0.97;
  constexpr double growth = 8;
  if (y_.lpNorm<Eigen::Infinity>() < binding_share * penalty_) return false;
  penalty_ *= growth;
  assert(y_.lpNorm<Eigen::Infinity>() < penalty_);
  for (int row = 0; row < y_.size(); ++row) {
    elastics_[row] = {{mu / (penalty_ - y_[row]), penalty_ - y_[row]},
                      {mu / (penalty_ + y_[row]), penalty_ + y_[row]}};
  }
  return true;
}

double Relaxation::block_bound(std::size_t block, const Vector& slope, const Vector& sizes) const {
  const auto& polytope = polytopes_[block];
  const auto lower = linear_.part(linear_.lower, block);
  const auto upper = linear_.part(linear_.upper, block);
  const auto bound_with = [&](const Vector& multipliers) {
    Vector rest = slope;
    Vector rest_sizes = sizes;
    double constant = 0;
    for (int cut = 2 * linear_.dimension(block); cut < multipliers.size(); ++cut) {
      const Face& face = polytope[cut].face;
      rest += multipliers[cut] * face.normal;
      rest_sizes += multipliers[cut] * face.normal.cwiseAbs();
      constant -= multipliers[cut] * face.offset;
    }
    return constant + safe_minimum_on_box(rest, rest_sizes, lower, upper);
  };

  // Any slope that the multipliers do not cancel lowers the bound in proportion to the width of the
  // box, which is far more than the gap. So a second bound is computed, with the multipliers
  // changed as little as possible to cancel the whole slope.
  Vector multipliers(polytope.size());
  Vector weights(polytope.size());
  Vector left = slope;
  for (int row = 0; const auto& [face, pair, idle_rounds] : polytope) {
    left += pair.multiplier * face.normal;
    multipliers[row] = pair.multiplier;
    weights[row++] = pair.weight();
  }
  const CurvatureRoot root = curvature_root(block);
  const Vector change = weights.cwiseProduct(root.weighted_rises(root.slope_in_u(left)));
  return std::max(bound_with(multipliers), bound_with((multipliers - change).cwiseMax(0)));
}

double Relaxation::lower_bound() const {
  const Vector slope = linear_.cost + linear_.rows.transpose() * y_;
  const Vector cost_sizes = linear_.cost.cwiseAbs();
  const Vector sizes = slope_sizes();
  double bound = -y_.dot(linear_.right_side);
  for (std::size_t block = 0; block < polytopes_.size(); ++block)
    bound += block_bound(block, linear_.part(slope, block), linear_.part(sizes, block));
  if (bound > -safe_minimum_on_box(-linear_.cost, cost_sizes, linear_.lower, linear_.upper)) {
    throw InfeasibleProgram(
        "infeasible: no point of the blocks' sets, within their outer radii, meets the equations");
  }
  // The boxes alone give a bound too. It is the only one that is exact for a cost of zero.
  return std::max(safe_minimum_on_box(linear_.cost, cost_sizes, linear_.lower, linear_.upper),
                  bound);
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

}  // namespace dsfm::convex
