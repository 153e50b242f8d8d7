#include "reference/universal_barrier.hpp"

#include <cmath>

#include "support/numbers.hpp"

namespace dsfm::convex {

UniversalBarrier::UniversalBarrier(const Matrix& corners, const Vector& x, int samples,
                                   std::uint64_t seed)
    : exponent_(static_cast<double>(x.size()) + 1),
      polar_((corners.colwise() - x).transpose(), Vector::Ones(corners.cols()),
             Vector::Zero(x.size()), samples, seed) {}

double UniversalBarrier::slope(const Vector& direction) const {
  return exponent_ * polar_.mean().dot(direction);
}

double UniversalBarrier::local_norm(const Vector& direction) const {
  const Eigen::ArrayXd products = polar_.points().transpose() * direction;
  return std::sqrt(exponent_ * (exponent_ + 1) * products.square().mean() -
                   std::pow(exponent_ * products.mean(), 2));
}

Eigen::ArrayXd UniversalBarrier::shrinkage(const Vector& step) const {
  return 1 - (polar_.points().transpose() * step).array();
}

double UniversalBarrier::rise(const Vector& step) const {
  const Eigen::ArrayXd factors = shrinkage(step);
  return factors.minCoeff() <= 0 ? infinity : std::log((-exponent_ * factors.log()).exp().mean());
}

void UniversalBarrier::add_point(const Vector& offset) { polar_.cut(offset, 1); }

void UniversalBarrier::move(const Vector& step) {
  // y ↦ y/(1 − y·step) maps the old polar body onto the new one.
  const Eigen::ArrayXd factors = shrinkage(step);
  polar_.transport(polar_.normals().rowwise() - step.transpose(),
                   polar_.points() * factors.inverse().matrix().asDiagonal(),
                   (-exponent_ * factors.log()).exp());
}

}  // namespace dsfm::convex
