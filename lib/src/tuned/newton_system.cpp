#include "tuned/newton_system.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/numbers.hpp"
#include "support/views.hpp"

namespace dsfm::convex {
namespace {

/// With a factorization, more iterations than this would only chase rounding errors.
constexpr int refinements = 6;
/// Without a factorization, the iterations stop here even if the direction is still inexact. The
/// lower bound is true either way.
constexpr int max_iterations = 1500;

}  // namespace

NewtonSystem::NewtonSystem(const Curvature& curvature, const DomainBarrier& barrier,
                           const Workers& workers, const Deadline& deadline)
    : curvature_(curvature), barrier_(barrier), workers_(workers), deadline_(deadline) {}

void NewtonSystem::refresh() {
  if (use_factor_ || (prefers_factor_ && !too_much_fill_)) {
    prepare_factor();
  } else {
    prepare_diagonal();
  }
}

void NewtonSystem::take_care() {
  if (std::exchange(misses_, 0) == 0 || !low_rank_ || too_much_fill_) return;
  prefers_factor_ = true;
  // About a second's work for each Newton step.
  constexpr double most_operations = 1e10;
  double least_operations = 0;
  for (std::size_t block = 0; block < curvature_.blocks(); ++block) {
    const auto width = static_cast<double>(curvature_.width(block));
    least_operations = std::max(least_operations, width * width * width / 6);
  }
  if (least_operations > most_operations) return;
  const auto dense =
      DirectSolver::plan(curvature_, static_cast<int>(barrier_.diagonal.size()), false);
  if (!dense || dense->operations(curvature_) > most_operations) return;
  low_rank_ = false;
  wants_plan_ = true;
}

Vector NewtonSystem::diagonal(std::size_t blocks) {
  return sum_diagonal(curvature_, blocks, barrier_.diagonal);
}

Vector NewtonSystem::sum_diagonal(const Curvature& curvature, std::size_t blocks, Vector sum) {
  stacked_out_.assign(curvature.stacked_size(), 0.0);
  workers_.for_each(blocks, Workers::grain_for(blocks), [&](std::size_t block) {
    const auto out = curvature.part(stacked_out_, block);
    for (auto rows = curvature.rows(block); !rows.empty(); rows = rows.subspan(out.size())) {
      for (std::size_t i = 0; i < out.size(); ++i) out[i] += rows[i] * rows[i];
    }
  });
  curvature.add_unstacked(stacked_out_, sum);
  return sum;
}

void NewtonSystem::prepare_diagonal() {
  // A ball's rank-one part ties every coordinate to every other.
  condensed_ = barrier_.rank_one.size() == 0 &&
               condensation_.prepare(curvature_, barrier_.diagonal, workers_);
  const Curvature& curvature = iterated_curvature();
  inverse_diagonal_ =
      sum_diagonal(curvature, curvature.blocks(), iterated_diagonal()).cwiseInverse();
  solved_rank_one_.resize(0);
}

void NewtonSystem::plan() {
  direct_.reset();
  direct_ = DirectSolver::plan(curvature_, static_cast<int>(barrier_.diagonal.size()), low_rank_);
  too_much_fill_ = !direct_;
  wants_plan_ = false;
}

void NewtonSystem::prepare_factor() {
  if (wants_plan_ || !direct_->fits(curvature_)) plan();
  use_factor_ = direct_ && direct_->factorize(curvature_, barrier_.diagonal, workers_, deadline_);
  if (!use_factor_) return prepare_diagonal();
  condensed_ = false;
  solved_rank_one_ = barrier_.rank_one;
  if (solved_rank_one_.size() > 0) direct_->solve(solved_rank_one_);
}

int NewtonSystem::free_iterations() const {
  // A factor of the whole matrix seldom costs less than this many iterations on a condensed one.
  constexpr int cheaper_than_a_factor = 150;
  return condensed_ ? cheaper_than_a_factor : 0;
}

double NewtonSystem::affordable_iterations() const {
  if (too_much_fill_) return infinity;
  // In units of one multiplication in a dense kernel. An iteration is bound by memory and by short
  // loops, and ordering a matrix by chasing pointers.
  constexpr double cost_of_a_product = 8;
  constexpr double cost_of_a_block = 120;
  constexpr double cost_of_planning_an_entry = 2500;
  const double iteration =
      cost_of_a_product *
          static_cast<double>(iterated_curvature().size() + iterated_curvature().stacked_size()) +
      cost_of_a_block * static_cast<double>(curvature_.blocks() + 1);
  if (direct_) return direct_->operations(curvature_) / iteration;
  return cost_of_planning_an_entry * static_cast<double>(SparseFactor::entries(curvature_)) /
             iteration -
         iterations_ + free_iterations();
}

void NewtonSystem::multiply(const Vector& x, Vector& product) {
  const Curvature& curvature = iterated_curvature();
  curvature.stack(x, stacked_in_);
  stacked_out_.assign(stacked_in_.size(), 0.0);
  workers_.for_each(
      curvature.blocks(), Workers::grain_for(curvature.blocks()), [&](std::size_t block) {
        const auto in = curvature.part(stacked_in_, block);
        const auto out = curvature.part(stacked_out_, block);
        for (auto rows = curvature.rows(block); !rows.empty(); rows = rows.subspan(in.size())) {
          add_scaled(out, dot(in, rows.first(in.size())), rows);
        }
      });
  product = iterated_diagonal().cwiseProduct(x);
  if (barrier_.rank_one.size() > 0) product += barrier_.rank_one.dot(x) * barrier_.rank_one;
  curvature.add_unstacked(stacked_out_, product);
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
    if (iteration >= free_iterations()) ++iterations_;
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
    if ((residual.array().square() / iterated_diagonal().array()).sum() <= tolerance) {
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
    const bool met = iterate(condensed_ ? condensation_.reduce(b) : b, tolerance, iterations, x);
    if (met || deadline_.passed() || affordable > max_iterations) {
      // A condensed solve always counts as a possible miss. Condensing loses digits as μ falls, and
      // the residual that was tested does not show that loss.
      if (!met || condensed_) ++misses_;
      return condensed_ ? condensation_.expand(b, x) : x;
    }
    // The system only gets harder as μ falls, so once the factorization is the cheaper way, it
    // stays in use.
    if (direct_) {
      prepare_factor();
    } else {
      plan();
    }
  }
  if (!iterate(b, tolerance, refinements, x)) ++misses_;
  return x;
}

Vector NewtonSystem::noise(Random& random) {
  stacked_out_.resize(curvature_.stacked_size());
  for (std::size_t block = 0; block < curvature_.blocks(); ++block) {
    const auto out = curvature_.part(stacked_out_, block);
    std::ranges::fill(out, 0.0);
    for (auto rows = curvature_.rows(block); !rows.empty(); rows = rows.subspan(out.size())) {
      add_scaled(out, random.sign(), rows);
    }
  }
  Vector result = barrier_.diagonal.cwiseSqrt();
  for (double& entry : result) entry *= random.sign();
  if (barrier_.rank_one.size() > 0) result += random.sign() * barrier_.rank_one;
  curvature_.add_unstacked(stacked_out_, result);
  return result;
}

}  // namespace dsfm::convex
