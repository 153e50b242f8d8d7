#include "sparse/householder.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "support/numbers.hpp"

namespace dsfm::convex {

HouseholderQr::HouseholderQr(Eigen::MatrixXd matrix, Pivoting pivoting)
    : factors_(std::move(matrix)), scales_(std::min(factors_.rows(), factors_.cols())) {
  const auto squared_length = [&](Eigen::Index column, Eigen::Index first_row) {
    return factors_.col(column).tail(rows() - first_row).squaredNorm();
  };
  double negligible = 0;
  for (Eigen::Index k = 0; k < reflections(); ++k) {
    if (pivoting == Pivoting::columns) {
      Eigen::Index longest = k;
      for (Eigen::Index j = k + 1; j < factors_.cols(); ++j) {
        if (squared_length(j, k) > squared_length(longest, k)) longest = j;
      }
      const double length = std::sqrt(squared_length(longest, k));
      if (k == 0) negligible = epsilon * static_cast<double>(reflections()) * length;
      if (length <= negligible) {
        scales_.conservativeResize(k);
        return;
      }
      factors_.col(k).swap(factors_.col(longest));
    }
    const double first = factors_(k, k);
    const double below = squared_length(k, k + 1);
    scales_[k] = 0;
    if (below <= std::numeric_limits<double>::min()) continue;
    const double diagonal = -std::copysign(std::sqrt(first * first + below), first);
    factors_(k, k) = diagonal;
    factors_.col(k).tail(rows() - k - 1) /= first - diagonal;
    scales_[k] = (diagonal - first) / diagonal;
    for (Eigen::Index j = k + 1; j < factors_.cols(); ++j) reflect(k, factors_.col(j).data());
  }
}

void HouseholderQr::reflect(Eigen::Index k, double* entries) const {
  Eigen::Map<Eigen::VectorXd> x(entries, rows());
  const auto rest = factors_.col(k).tail(rows() - k - 1);
  const double amount = scales_[k] * (x[k] + rest.dot(x.tail(rest.size())));
  x[k] -= amount;
  x.tail(rest.size()) -= amount * rest;
}

void HouseholderQr::apply_q(Eigen::Ref<Eigen::VectorXd> x) const {
  for (Eigen::Index k = reflections(); k-- > 0;) reflect(k, x.data());
}

}  // namespace dsfm::convex
