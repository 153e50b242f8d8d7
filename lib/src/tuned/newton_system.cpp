#include "tuned/newton_system.hpp"

#include <algorithm>
#include <cmath>

#include "support/numbers.hpp"
#include "support/views.hpp"

namespace dsfm::convex {
namespace {

/// With a factorization, more iterations than this would only chase rounding errors.
constexpr int refinements = 6;
/// Without one, an inexact direction is better than a longer wait: the bound is true either way.
constexpr int max_iterations = 1500;

}  // namespace

NewtonSystem::NewtonSystem(const OuterModel& model, const Curvature& curvature,
                           const DomainBarrier& barrier, const Workers& workers,
                           const Deadline& deadline)
    : model_(model),
      curvature_(curvature),
      barrier_(barrier),
      workers_(workers),
      deadline_(deadline),
      stacked_out_(model.stacked_size()) {}

void NewtonSystem::refresh() {
  if (use_factor_) {
    prepare_factor();
  } else {
    prepare_diagonal();
  }
}

void NewtonSystem::prepare_diagonal() {
  workers_.for_each(model_.terms(), Workers::grain_for(model_.terms()), [&](std::size_t term) {
    const auto out = model_.part(stacked_out_, term);
    std::ranges::fill(out, 0.0);
    for (auto rows = curvature_.rows(term); !rows.empty(); rows = rows.subspan(out.size())) {
      for (std::size_t i = 0; i < out.size(); ++i) out[i] += rows[i] * rows[i];
    }
  });
  inverse_diagonal_ = barrier_.diagonal;
  model_.add_unstacked(stacked_out_, inverse_diagonal_);
  inverse_diagonal_ = inverse_diagonal_.cwiseInverse();
  solved_rank_one_.resize(0);
}

void NewtonSystem::plan() {
  direct_.reset();
  direct_ = DirectSolver::plan(model_, static_cast<int>(barrier_.diagonal.size()));
  too_much_fill_ = !direct_;
}

void NewtonSystem::prepare_factor() {
  if (!direct_->fits(model_)) plan();
  use_factor_ =
      direct_ && direct_->factorize(model_, curvature_, barrier_.diagonal, workers_, deadline_);
  if (!use_factor_) return prepare_diagonal();
  solved_rank_one_ = barrier_.rank_one;
  if (solved_rank_one_.size() > 0) direct_->solve(solved_rank_one_);
}

double NewtonSystem::affordable_iterations() const {
  if (too_much_fill_) return infinity;
  // In units of one multiplication in a dense kernel. An iteration is bound by memory and by short
  // loops, and ordering a matrix by chasing pointers.
  constexpr double cost_of_a_product = 8;
  constexpr double cost_of_a_term = 120;
  constexpr double cost_of_planning_an_entry = 2500;
  const double iteration =
      cost_of_a_product * static_cast<double>(curvature_.size() + model_.stacked_size()) +
      cost_of_a_term * static_cast<double>(model_.terms() + 1);
  if (direct_) return direct_->operations(model_) / iteration;
  return cost_of_planning_an_entry * static_cast<double>(DirectSolver::entries(model_)) /
             iteration -
         iterations_;
}

void NewtonSystem::multiply(const Vector& x, Vector& product) {
  model_.stack(x, stacked_in_);
  workers_.for_each(model_.terms(), Workers::grain_for(model_.terms()), [&](std::size_t term) {
    const auto in = model_.part(stacked_in_, term);
    const auto out = model_.part(stacked_out_, term);
    std::ranges::fill(out, 0.0);
    for (auto rows = curvature_.rows(term); !rows.empty(); rows = rows.subspan(in.size())) {
      add_scaled(out, dot(in, rows.first(in.size())), rows);
    }
  });
  product = barrier_.diagonal.cwiseProduct(x);
  if (barrier_.rank_one.size() > 0) product += barrier_.rank_one.dot(x) * barrier_.rank_one;
  model_.add_unstacked(stacked_out_, product);
}

void NewtonSystem::precondition(Vector& residual) const {
  if (!use_factor_) {
    residual.array() *= inverse_diagonal_.array();
    return;
  }
  direct_->solve(residual);
  if (solved_rank_one_.size() > 0) {
    const Vector& u = barrier_.rank_one;
    residual -= u.dot(residual) / (1 + u.dot(solved_rank_one_)) * solved_rank_one_;
  }
}

bool NewtonSystem::iterate(const Vector& b, double tolerance, int iterations, Vector& x) {
  Vector residual = b;
  Vector direction;
  Vector product;
  Vector preconditioned;
  double previous = 0;
  x.setZero(b.size());
  for (int iteration = 0; iteration < iterations && !deadline_.passed(); ++iteration) {
    ++iterations_;
    preconditioned = residual;
    precondition(preconditioned);
    const double current = residual.dot(preconditioned);
    if (iteration == 0) {
      direction = preconditioned;
    } else {
      direction = preconditioned + current / previous * direction;
    }
    previous = current;
    multiply(direction, product);
    const double length = current / direction.dot(product);
    if (!std::isfinite(length) || length <= 0) return true;
    x += length * direction;
    residual -= length * product;
    if ((residual.array().square() / barrier_.diagonal.array()).sum() <= tolerance) {
      return true;
    }
  }
  return false;
}

Vector NewtonSystem::solve(const Vector& b, double tolerance) {
  Vector x;
  while (!use_factor_) {
    const double affordable = affordable_iterations();
    const auto iterations = static_cast<int>(std::min<double>(affordable, max_iterations));
    if (iterate(b, tolerance, iterations, x) || affordable > max_iterations || deadline_.passed())
      return x;
    // The system only gets harder as μ falls, so there is no way back.
    if (direct_) {
      prepare_factor();
    } else {
      plan();
    }
  }
  iterate(b, tolerance, refinements, x);
  return x;
}

Vector NewtonSystem::noise(Random& random) {
  for (std::size_t term = 0; term < model_.terms(); ++term) {
    const auto out = model_.part(stacked_out_, term);
    std::ranges::fill(out, 0.0);
    for (auto rows = curvature_.rows(term); !rows.empty(); rows = rows.subspan(out.size())) {
      add_scaled(out, random.sign(), rows);
    }
  }
  Vector result = barrier_.diagonal.cwiseSqrt();
  for (double& entry : result) entry *= random.sign();
  if (barrier_.rank_one.size() > 0) result += random.sign() * barrier_.rank_one;
  model_.add_unstacked(stacked_out_, result);
  return result;
}

}  // namespace dsfm::convex
