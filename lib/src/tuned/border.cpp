#include "tuned/border.hpp"

#include <algorithm>
#include <array>

#include "support/tolerances.hpp"
#include "support/views.hpp"

namespace dsfm::convex {
namespace {

/// Rows that are multiplied at once, so that the sums fill the registers.
constexpr std::size_t rows_at_once = 4;

/// sums[r] = Σ_i rows[r][i]·x[support[i]]
std::array<Bundle, rows_at_once> multiply_rows(const std::array<const double*, rows_at_once>& rows,
                                               std::span<const int> support, const Bundle* x) {
  std::array<Bundle, rows_at_once> result;
  platform::with_wide_vectors([&] {
    std::array<Bundle, rows_at_once> sums;
    for (std::size_t i = 0; i < support.size(); ++i) {
      DSFM_UNROLL(4)
      for (std::size_t r = 0; r < rows_at_once; ++r) sums[r].add(rows[r][i], x[support[i]]);
    }
    result = sums;
  });
  return result;
}

}  // namespace

double Border::operations(const Curvature& curvature, double solve_operations) const {
  double rank = 0;
  double entries = 0;
  for (const std::size_t block : blocks_) {
    rank += static_cast<double>(curvature.rank(block));
    entries += static_cast<double>(curvature.rows(block).size());
  }
  // A sparse solve reads memory out of order, so each of its multiplications costs as much as
  // several in a dense kernel.
  constexpr double cost_of_solving = 3;
  // The product with U also reads its operands out of order. Only half of it is formed, since the
  // result is symmetric.
  constexpr double cost_of_gathering = 2;
  return rank *
         (cost_of_solving * solve_operations + cost_of_gathering * entries / 2 + rank * rank / 6);
}

void Border::pack(const Curvature& curvature) {
  packed_.resize(blocks_.size());
  rank_ = 0;
  for (std::size_t b = 0; b < blocks_.size(); ++b) {
    const auto support = curvature.support(blocks_[b]);
    const auto rows = curvature.rows(blocks_[b]);
    Packed& packed = packed_[b];
    packed.first_row = rank_;
    packed.rank = curvature.rank(blocks_[b]);
    rank_ += packed.rank;

    std::vector<std::size_t> places;
    packed.support.clear();
    for (std::size_t i = 0; i < support.size(); ++i) {
      std::size_t at = i;
      while (at < rows.size() && rows[at] == 0) at += support.size();
      if (at >= rows.size()) continue;
      places.push_back(i);
      packed.support.push_back(support[i]);
    }
    packed.rows.resize(packed.rank * places.size());
    double* out = packed.rows.data();
    for (std::size_t j = 0; j < packed.rank; ++j) {
      for (const std::size_t i : places) *out++ = rows[j * support.size() + i];
    }
  }
}

void Border::write_columns(const SparseFactor& sparse, std::size_t dimension, std::size_t first) {
  const std::size_t end = std::min(rank_, first + Bundle::size);
  std::vector<Bundle> x(dimension);
  for (const Packed& packed : packed_) {
    const std::size_t last = std::min(end, packed.first_row + packed.rank);
    for (std::size_t row = std::max(first, packed.first_row); row < last; ++row) {
      const auto values = packed.row(row - packed.first_row);
      for (std::size_t i = 0; i < values.size(); ++i)
        x[packed.support[i]].lanes[row - first] = values[i];
    }
  }
  sparse.solve(x);
  for (const Packed& packed : packed_) {
    for (std::size_t j = std::max(first, packed.first_row) - packed.first_row; j < packed.rank;
         j += rows_at_once) {
      const std::size_t count = std::min(rows_at_once, packed.rank - j);
      std::array<const double*, rows_at_once> rows{};
      for (std::size_t r = 0; r < rows_at_once; ++r) rows[r] = packed.row(j + r % count).data();
      const auto sums = multiply_rows(rows, packed.support, x.data());
      for (std::size_t column = first; column < end; ++column) {
        double* out = &factor_[column * rank_ + packed.first_row + j];
        for (std::size_t r = 0; r < count; ++r) out[r] = sums[r].lanes[column - first];
      }
    }
  }
}

bool Border::factorize(const Curvature& curvature, const SparseFactor& sparse,
                       std::size_t dimension, const Workers& workers, const Deadline& deadline) {
  pack(curvature);
  factor_.assign(rank_ * rank_, 0.0);
  workers.for_ranges(rank_, Bundle::size, [&](std::size_t first, std::size_t /*end*/) {
    if (!deadline.passed()) write_columns(sparse, dimension, first);
  });
  if (deadline.passed()) return false;

  std::vector<double> floors(rank_);
  for (std::size_t j = 0; j < rank_; ++j) {
    double& entry = factor_[j * rank_ + j];
    floors[j] = 1 + tolerance::cholesky_pivot * std::max(0.0, entry);
    entry += floors[j];
  }
  factorize_dense(factor_, floors, workers);
  return true;
}

void Border::solve(const SparseFactor& sparse, std::vector<double>& b) const {
  if (rank_ > 0) {
    std::vector<double> x = b;
    sparse.solve(x);
    std::vector<double> weights;
    std::vector<double> local;
    for (const Packed& packed : packed_) {
      local.clear();
      for (const int i : packed.support) local.push_back(x[i]);
      for (std::size_t j = 0; j < packed.rank; ++j) weights.push_back(dot(packed.row(j), local));
    }
    solve_dense(factor_, weights);
    for (const Packed& packed : packed_) {
      local.assign(packed.support.size(), 0.0);
      for (std::size_t j = 0; j < packed.rank; ++j) {
        add_scaled(local, weights[packed.first_row + j], packed.row(j));
      }
      for (std::size_t i = 0; i < local.size(); ++i) b[packed.support[i]] -= local[i];
    }
  }
  sparse.solve(b);
}

}  // namespace dsfm::convex
