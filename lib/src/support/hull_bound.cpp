#include "support/hull_bound.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <vector>

#include "support/numbers.hpp"
#include "support/tolerances.hpp"

namespace dsfm::convex {
namespace {

using Eigen::Index;

/// The simplex method for  min cost·α,  Σ α·(point − x) = 0,  Σ α = 1,  α >= 0.
class Tableau {
 public:
  Tableau(std::span<const double> points, std::span<const double> values, std::span<const double> x)
      : rows_(static_cast<Index>(x.size()) + 1),
        columns_(static_cast<Index>(values.size())),
        cells_(Cells::Zero(rows_ + 2, columns_ + 1)),
        basis_(rows_, artificial) {
    const auto [lowest, highest] = std::ranges::minmax(values);
    for (Index j = 0; j < columns_; ++j) {
      for (Index i = 0; i + 1 < rows_; ++i) cells_(i, j) = points[j * x.size() + i] - x[i];
      cells_(cost_row(), j) = highest > lowest ? (values[j] - lowest) / (highest - lowest) : 0;
    }
    for (Index i = 0; i + 1 < rows_; ++i) {
      const double largest = cells_.row(i).cwiseAbs().maxCoeff();
      if (largest > 0) cells_.row(i) /= largest;
    }
    cells_.row(rows_ - 1).setOnes();
    cells_.row(infeasibility_row()) = -cells_.topRows(rows_).colwise().sum();
  }

  /// Returns the weights α, or nothing if there are none.
  std::vector<double> solve() {
    descend(infeasibility_row());
    if (-cells_(infeasibility_row(), columns_) > tolerance::derived) return {};
    descend(cost_row());
    std::vector<double> weights(columns_, 0.0);
    for (Index i = 0; i < rows_; ++i) {
      const double weight = cells_(i, columns_);
      if (weight < -tolerance::derived || (basis_[i] == artificial && weight > tolerance::derived))
        return {};
      if (basis_[i] != artificial) weights[basis_[i]] = std::max(weight, 0.0);
    }
    return weights;
  }

 private:
  using Cells = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  static constexpr Index artificial = -1;

  [[nodiscard]] Index cost_row() const { return rows_; }
  [[nodiscard]] Index infeasibility_row() const { return rows_ + 1; }

  /// Nothing prevents cycling, but the number of pivots is limited. Stopping early is safe, since
  /// any feasible α gives a true bound.
  void descend(Index objective) {
    for (Index pivots = 0; pivots < 2 * (rows_ + columns_); ++pivots) {
      Index column = 0;
      if (cells_.row(objective).head(columns_).minCoeff(&column) > -tolerance::derived) return;
      const Index row = leaving_row(column, objective == cost_row());
      if (row == rows_) return;
      cells_.row(row) /= cells_(row, column);
      for (Index i = 0; i < cells_.rows(); ++i) {
        const double factor = cells_(i, column);
        if (i != row) cells_.row(i) -= factor * cells_.row(row);
      }
      basis_[row] = column;
    }
  }

  [[nodiscard]] Index leaving_row(Index column, bool hold_artificials) const {
    Index best = rows_;
    double best_ratio = infinity;
    for (Index i = 0; i < rows_; ++i) {
      const double entry = cells_(i, column);
      if (hold_artificials && basis_[i] == artificial && std::abs(entry) > tolerance::simplex_pivot)
        return i;
      if (entry > tolerance::simplex_pivot && cells_(i, columns_) / entry < best_ratio) {
        best_ratio = cells_(i, columns_) / entry;
        best = i;
      }
    }
    return best;
  }

  Index rows_;
  Index columns_;
  Cells cells_;
  std::vector<Index> basis_;
};

bool outside_bounding_box(std::span<const double> points, std::span<const double> x) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    bool below = false;
    bool above = false;
    for (std::size_t at = i; at < points.size(); at += x.size()) {
      below = below || points[at] <= x[i];
      above = above || points[at] >= x[i];
    }
    if (!below || !above) return true;
  }
  return false;
}

}  // namespace

double hull_bound(std::span<const double> points, std::span<const double> values,
                  std::span<const double> x) {
  if (values.empty() || outside_bounding_box(points, x)) return infinity;
  const std::vector<double> weights = Tableau(points, values, x).solve();
  if (weights.empty()) return infinity;
  double total = 0;
  double bound = 0;
  for (std::size_t j = 0; j < weights.size(); ++j) {
    total += weights[j];
    bound += weights[j] * values[j];
  }
  return bound / total;
}

}  // namespace dsfm::convex
