#include "reference/algorithm.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace dsfm::convex {
namespace {

constexpr double eta = 1.0 / 100;
/// The factor by which t rises, unless the paper's own step sizes are asked for.
constexpr double long_growth = 1.3;

double first_t(const LinearPart& linear) {
  const auto m = static_cast<double>(linear.cost.size());
  const double norm = linear.cost.isZero(0) ? 1 : linear.cost.norm();
  return m * std::log(m + 1) / (std::sqrt(linear.blocks()) * norm * linear.reach());
}

}  // namespace

void check_reference_size(const LinearPart& linear) {
  constexpr int most_in_a_block = 12;
  constexpr int most_in_all = 100;
  int widest = 0;
  for (std::size_t block = 0; block < linear.blocks(); ++block)
    widest = std::max(widest, linear.dimension(block));
  if (widest <= most_in_a_block && linear.cost.size() <= most_in_all) return;
  throw std::length_error(
      fmt::format("the problem is too large for the reference engine, which samples its sets and "
                  "is meant for study: it has at least {} "
                  "dimensions in all and {} in one block, and the limits are {} and {}",
                  linear.cost.size(), widest, most_in_all, most_in_a_block));
}

Algorithm1::Algorithm1(AlgorithmInput input, const RunContext& context)
    : input_(std::move(input)),
      context_(context),
      m_(static_cast<double>(input_.x.size())),
      t_(first_t(linear_)),
      outer_(linear_, input_.x, 0, context.options.seed) {
  constexpr int least_samples = 100;
  constexpr int samples_for_each_dimension = 30;
  for (std::size_t block = 0; block < linear_.blocks(); ++block) {
    inner_.emplace_back(input_.corners[block], linear_.part(input_.x, block),
                        least_samples + samples_for_each_dimension * linear_.dimension(block),
                        context.options.seed + block + 1);
    for (const Face& face : input_.faces[block]) {
      if (!context.deadline.passed()) outer_.cut(block, face);
    }
  }
  retilt();
}

std::optional<Status> Algorithm1::catch_up() {
  // Beyond these, the sets are narrower than doubles can resolve.
  constexpr double most_growth = 1e14;
  const double most_passes = (context_.options.printed_steps ? 1e6 : 2e3) * m_;
  for (double pass = 0; pass < most_passes && t_ < most_growth * first_t_; ++pass) {
    if (const auto stop = context_.deadline.reason()) return stop;
    if (cost().dot(x() - centroid_) <= 4 * m_ / t_) return std::nullopt;
    if (const auto block = block_to_query()) {
      if (const auto stop = query(*block)) return stop;
    } else {
      move_x();
    }
  }
  return Status::stalled;
}

/// The first block with ⟨∇ψ_in(x), x*_out − x⟩ + η·‖x*_out − x‖ₓ >= 4d, where d is the block's
/// dimension.
std::optional<std::size_t> Algorithm1::block_to_query() const {
  const Vector direction = centroid_ - x();
  for (std::size_t block = 0; block < inner_.size(); ++block) {
    const Vector own = linear_.part(direction, block);
    if (inner_[block].slope(own) + eta * inner_[block].local_norm(own) >=
        4 * linear_.dimension(block))
      return block;
  }
  return std::nullopt;
}

std::optional<Status> Algorithm1::query(std::size_t block) {
  Separation asked{block, linear_.part(centroid_, block)};
  if (const auto stop = input_.separate(asked)) return stop;
  if (!asked.cut) {
    inner_[block].add_point(asked.point - linear_.part(x(), block));
    return std::nullopt;
  }
  if (!outer_.cut(block, *asked.cut)) return Status::stalled;
  centroid_ = outer_.centroid();
  return std::nullopt;
}

void Algorithm1::move_x() {
  const Vector direction = centroid_ - x();
  double norm = 0;  // ‖·‖ₓ,₁
  for (std::size_t block = 0; block < inner_.size(); ++block)
    norm += inner_[block].local_norm(linear_.part(direction, block));
  const double printed = eta / 2 / norm;
  const Vector step =
      (context_.options.printed_steps ? printed : std::max(printed, long_step(direction))) *
      direction;
  input_.x += step;
  context_.workers.for_each(
      inner_.size(), 1, [&](std::size_t block) { inner_[block].move(linear_.part(step, block)); });
}

/// A line search on the potential t·c·x + Σ ψ_in, within the Dikin ellipsoids. Their radius is 1,
/// but a step uses only part of it, because the norms are estimated by sampling.
double Algorithm1::long_step(const Vector& direction) const {
  constexpr double trusted_radius = 0.6;
  double length = 1;
  for (std::size_t block = 0; block < inner_.size(); ++block) {
    length =
        std::min(length, trusted_radius / inner_[block].local_norm(linear_.part(direction, block)));
  }
  const auto potential = [&](double share) {
    double rise = share * t_ * cost().dot(direction);
    for (std::size_t block = 0; block < inner_.size(); ++block)
      rise += inner_[block].rise(share * linear_.part(direction, block));
    return rise;
  };
  double here = potential(length);
  for (double shorter = 0; (shorter = potential(length / 2)) < here; length /= 2) here = shorter;
  return length;
}

double Algorithm1::growth() const {
  return context_.options.printed_steps ? 1 + eta / (4 * m_) : long_growth;
}

void Algorithm1::raise_t() {
  t_ *= growth();
  retilt();
}

void Algorithm1::raise_cost_of_last(Eigen::Index count) {
  input_.linear.cost.tail(count) *= growth();
  retilt();
}

void Algorithm1::retilt() {
  outer_.set_tilt(t_ * cost());
  centroid_ = outer_.centroid();
}

}  // namespace dsfm::convex
