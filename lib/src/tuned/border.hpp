// The border is the blocks of the Newton matrix that are left out of its sparse factorization. With
// S the factorized part and U their rows,
//   (S + UᵀU)⁻¹ = S⁻¹ − S⁻¹·Uᵀ·(I + U·S⁻¹·Uᵀ)⁻¹·U·S⁻¹   (Woodbury),
// so they cost one dense matrix, with a row and a column for each row of U, and add no nonzeros to
// the sparse factor. That suits a few wide terms, and rows that tie many terms together.
#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "tuned/sparse_factor.hpp"

namespace dsfm::convex {

class Border {
 public:
  explicit Border(std::vector<std::size_t> blocks = {}) : blocks_(std::move(blocks)) {}

  [[nodiscard]] const std::vector<std::size_t>& blocks() const { return blocks_; }
  /// Multiplications in `factorize`, given those of one solve with S.
  [[nodiscard]] double operations(const Curvature& curvature, double solve_operations) const;

  /// Returns false if the deadline passes.
  bool factorize(const Curvature& curvature, const SparseFactor& sparse, std::size_t dimension,
                 const Workers& workers, const Deadline& deadline);
  /// Replaces b by the solution for the whole matrix.
  void solve(const SparseFactor& sparse, std::vector<double>& b) const;

 private:
  /// A block without the coordinates on which all of its rows are zero.
  struct Packed {
    std::size_t first_row = 0;
    std::size_t rank = 0;
    std::vector<int> support;
    std::vector<double> rows;

    [[nodiscard]] std::span<const double> row(std::size_t j) const {
      return std::span(rows).subspan(j * support.size(), support.size());
    }
  };

  void pack(const Curvature& curvature);
  /// Writes the columns of U·S⁻¹·Uᵀ that start at `first`, one Bundle of them, from that row down.
  void write_columns(const SparseFactor& sparse, std::size_t dimension, std::size_t first);

  std::vector<std::size_t> blocks_;
  std::vector<Packed> packed_;
  std::size_t rank_ = 0;
  std::vector<double> factor_;
};

}  // namespace dsfm::convex
