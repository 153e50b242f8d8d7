#include "reference/population.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "platform/compiler.hpp"
#include "sparse/householder.hpp"

namespace dsfm::convex {
namespace {

using Eigen::Index;

/// A draw from the density exp(−rate·s) on [low, high], by inverting its distribution at `uniform`.
double truncated_exponential(double low, double high, double rate, double uniform) {
  const double fall = std::abs(rate) * (high - low);
  const double share = fall < 1e-9 ? uniform : -std::log1p(uniform * std::expm1(-fall)) / fall;
  return rate >= 0 ? low + share * (high - low) : high - share * (high - low);
}

/// The effective sample size of points with these weights, as a share of their number.
double effective_share(const Vector& weights) {
  return weights.sum() * weights.sum() / weights.squaredNorm() /
         static_cast<double>(weights.size());
}

}  // namespace

Population::Population(Matrix normals, Vector offsets, const Vector& inside, int size,
                       std::uint64_t seed)
    : normals_(std::move(normals)),
      offsets_(std::move(offsets)),
      tilt_(Vector::Zero(inside.size())),
      points_(inside.replicate(1, size)),
      random_(seed) {
  constexpr int sweeps_to_spread = 16;
  move_along(Matrix::Identity(inside.size(), inside.size()));
  for (int sweep = 0; sweep < sweeps_to_spread; ++sweep) mix();
}

void Population::move_along(const Matrix& axes) {
  const Matrix rates = normals_ * axes;
  const Vector tilts = axes.transpose() * tilt_;
  Matrix slacks = (-(normals_ * points_)).colwise() + offsets_;
  Vector lengths(axes.cols());
  for (Index p = 0; p < points_.cols(); ++p) {
    auto slack = slacks.col(p).array();
    slack = slack.max(std::numeric_limits<double>::min());
    for (Index a = 0; a < axes.cols(); ++a) {
      // Each face is met after slack/rate: the chord's ends come from the extreme reciprocals.
      double forward = 0;
      double backward = 0;
      const double* const rate = &rates(0, a);
      const double* const room = &slacks(0, p);
      DSFM_VECTORIZE(reduction(max : forward) reduction(min : backward))
      for (Index face = 0; face < rates.rows(); ++face) {
        const double reciprocal = rate[face] / room[face];
        forward = reciprocal > forward ? reciprocal : forward;
        backward = reciprocal < backward ? reciprocal : backward;
      }
      const bool bounded = forward > 0 && backward < 0;
      lengths[a] =
          bounded ? truncated_exponential(1 / backward, 1 / forward, tilts[a], random_.uniform())
                  : 0;
      slack = (slack - lengths[a] * rates.col(a).array()).max(std::numeric_limits<double>::min());
    }
    points_.col(p).noalias() += axes * lengths;
  }
}

void Population::mix() {
  // The triangular factor of the centred points gives the axes, without squaring their condition.
  const Index dimension = points_.rows();
  const HouseholderQr factorization((points_.colwise() - mean()).transpose());
  const Matrix axes = factorization.top().transpose().triangularView<Eigen::Lower>();
  // A random reflection keeps the axes from lining up with the same corners every time.
  const Vector mirror =
      Vector::NullaryExpr(dimension, [&] { return random_.normal(); }).normalized();
  move_along(axes - 2 * (axes * mirror) * mirror.transpose());
}

/// Systematic resampling.
void Population::resample(const Vector& weights) {
  const Matrix old = points_;
  const double spacing = weights.sum() / static_cast<double>(weights.size());
  Index last = weights.size() - 1;
  while (last > 0 && weights[last] == 0) --last;
  double ahead = weights[0] - spacing * random_.uniform();
  for (Index p = 0, source = 0; p < points_.cols(); ++p, ahead -= spacing) {
    while (ahead <= 0 && source < last) ahead += weights[++source];
    points_.col(p) = old.col(source);
  }
  mix();
}

bool Population::cut(const Vector& normal, double offset) {
  // Each stage keeps a third of the volume, so this many leave less than doubles can tell apart.
  const Index most_stages = 40 * points_.rows();
  const Index face = normals_.rows();
  normals_.conservativeResize(face + 1, Eigen::NoChange);
  offsets_.conservativeResize(face + 1);
  normals_.row(face) = normal;
  for (Index stage = 0; stage < most_stages; ++stage) {
    const Vector heights = points_.transpose() * normal;
    std::vector<double> sorted(heights.begin(), heights.end());
    const auto third = sorted.begin() + std::ssize(sorted) / 3;
    std::nth_element(sorted.begin(), third, sorted.end());
    offsets_[face] = std::max(offset, *third);
    const Vector weights = (heights.array() < offsets_[face]).cast<double>();
    if (weights.sum() <= static_cast<double>(points_.rows())) return false;
    resample(weights);
    mix();
    if (offsets_[face] == offset) return true;
  }
  return false;
}

void Population::set_tilt(const Vector& tilt) {
  constexpr double least_share = 0.5;
  for (double share = 0; share < 1;) {
    const Vector change = tilt - tilt_;
    const Vector energies = (points_.colwise() - mean()).transpose() * change;
    Vector weights;
    for (share = 1;; share /= 2) {
      weights = (-share * (energies.array() - energies.minCoeff())).exp();
      if (!(effective_share(weights) < least_share)) break;
    }
    tilt_ += share * change;
    resample(weights);
  }
  tilt_ = tilt;
}

void Population::transport(Matrix normals, Matrix points, const Vector& weights) {
  normals_ = std::move(normals);
  points_ = std::move(points);
  resample(weights);
}

void Population::drop_far_faces(Index kept) {
  constexpr double far_in_spreads = 8;
  const Matrix heights = normals_ * points_;
  for (Index face = kept; face < normals_.rows(); ++face) {
    const double highest = heights.row(face).maxCoeff();
    if (offsets_[face] - highest > far_in_spreads * (highest - heights.row(face).minCoeff()))
      continue;
    normals_.row(kept) = normals_.row(face);
    offsets_[kept++] = offsets_[face];
  }
  normals_.conservativeResize(kept, Eigen::NoChange);
  offsets_.conservativeResize(kept);
}

}  // namespace dsfm::convex
