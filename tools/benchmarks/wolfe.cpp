// Wolfe's minimum-norm-point method as Fujishige applies it: the baseline for black boxes. It
// shares no code with dsfm's own search.
#include <Eigen/Jacobi>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "benchmarks/baselines.hpp"
#include "benchmarks/harness.hpp"

namespace dsfm::bench {
namespace {

using Eigen::Index;
using Eigen::VectorXd;

/// Affinely independent vertices, with the Cholesky factor of their lifted Gram matrix.
class Simplex {
 public:
  explicit Simplex(const VectorXd& first)
      : lift_(first.squaredNorm() / static_cast<double>(first.size()) + 1),
        factor_(first.size() + 2, first.size() + 2) {
    append(first);
    weights_[0] = 1;
  }

  [[nodiscard]] VectorXd point() const {
    VectorXd sum = VectorXd::Zero(vertices_[0].size());
    for (Index j = 0; j < size(); ++j) sum += weights_[j] * vertices_[j];
    return sum;
  }

  void add(const VectorXd& vertex) {
    append(vertex);
    for (;;) {
      const auto upper = factor_.topLeftCorner(size(), size()).triangularView<Eigen::Upper>();
      VectorXd target = upper.solve(upper.transpose().solve(VectorXd::Ones(size())));
      target /= target.sum();
      const VectorXd lengths =
          (target.array() < 0).select(weights_.array() / (weights_ - target).array(), 1);
      Index blocking = 0;
      const double length = lengths.minCoeff(&blocking);
      weights_ += length * (target - weights_);
      if (length == 1) return;
      remove(blocking);
    }
  }

 private:
  [[nodiscard]] Index size() const { return std::ssize(vertices_); }

  void append(const VectorXd& vertex) {
    const Index k = size();
    VectorXd column(k);
    for (Index j = 0; j < k; ++j) column[j] = vertices_[j].dot(vertex) + lift_;
    factor_.topLeftCorner(k, k).triangularView<Eigen::Upper>().transpose().solveInPlace(column);
    const double pivot = vertex.squaredNorm() + lift_ - column.squaredNorm();
    require(pivot > 0 && k < factor_.cols(), "Wolfe's method stalled");
    factor_.col(k).head(k + 1) << column, std::sqrt(pivot);
    vertices_.push_back(vertex);
    weights_.conservativeResize(k + 1);
    weights_[k] = 0;
  }

  void remove(Index gone) {
    vertices_.erase(vertices_.begin() + gone);
    for (Index j = gone; j < size(); ++j) {
      weights_[j] = weights_[j + 1];
      factor_.col(j).head(j + 2) = factor_.col(j + 1).head(j + 2);
    }
    weights_.conservativeResize(size());
    for (Index j = gone; j < size(); ++j) {
      Eigen::JacobiRotation<double> rotation;
      rotation.makeGivens(factor_(j, j), factor_(j + 1, j));
      factor_.middleCols(j, size() - j).applyOnTheLeft(j, j + 1, rotation.adjoint());
    }
  }

  double lift_;
  Eigen::MatrixXd factor_;
  std::vector<VectorXd> vertices_;
  VectorXd weights_;
};

std::vector<int> rising_order(const VectorXd& point) {
  std::vector<int> order(point.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int v) { return point[v]; });
  return order;
}

}  // namespace

VectorXd wolfe_point(const Greedy& greedy, const VectorXd& start) {
  VectorXd vertex(start.size());
  greedy(rising_order(start), vertex);
  for (Simplex simplex(vertex);; simplex.add(vertex)) {
    VectorXd point = simplex.point();
    greedy(rising_order(point), vertex);
    if (point.dot(point - vertex) <= 1e-10 * vertex.squaredNorm()) return point;
  }
}

double wolfe_minimum(const Greedy& greedy, const VectorXd& start, bool whole) {
  double empty_value = 0;
  double best = HUGE_VAL;
  const auto vertex_against = [&](const VectorXd& point) {
    const std::vector<int> order = rising_order(point);
    VectorXd vertex(point.size());
    double value = empty_value = greedy(order, vertex);
    best = std::min(best, value);
    for (const int v : order) best = std::min(best, value += vertex[v]);
    return vertex;
  };
  const auto is_proved = [&](const VectorXd& point) {
    const double gap = best - empty_value - point.cwiseMin(0).sum();
    return gap <= 1e-6 * std::max(1.0, std::abs(best)) || (whole && gap < 1 - 1e-6);
  };
  for (Simplex simplex(vertex_against(start));;) {
    const VectorXd point = simplex.point();
    if (is_proved(point)) return best;
    const VectorXd vertex = vertex_against(point);
    if (is_proved(point)) return best;
    simplex.add(vertex);
  }
}

}  // namespace dsfm::bench
