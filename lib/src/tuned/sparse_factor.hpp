// Factorizes diag(D) + Σ u·uᵀ over some of the curvature's blocks. A narrow block is added as a
// dense matrix. A wide block with few rows may keep its low-rank form, as extra rows of the
// quasi-definite matrix [D U; Uᵀ −I]; it gets some spare rows, so that cuts can be added and
// dropped without a new elimination plan.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "sparse/ldlt.hpp"
#include "tuned/curvature.hpp"

namespace dsfm::convex {

class SparseFactor {
 public:
  /// Returns null if the factor would not fit in a sensible share of memory.
  [[nodiscard]] static std::unique_ptr<SparseFactor> plan(const Curvature& curvature,
                                                          const std::vector<std::size_t>& blocks,
                                                          int dimension, bool low_rank);

  /// The numbers that all the blocks would put in the matrix.
  [[nodiscard]] static std::size_t entries(const Curvature& curvature);

  /// False once a wide block has more rows than it was given room for.
  [[nodiscard]] bool fits(const Curvature& curvature) const;
  /// Multiplications in one factorization, assembly included.
  [[nodiscard]] double operations(const Curvature& curvature) const;
  /// Multiplications in one solve.
  [[nodiscard]] double solve_operations() const {
    return static_cast<double>(ldlt_.plan().factor_size + ldlt_.plan().order.size());
  }

  bool factorize(const Curvature& curvature, const Vector& diagonal, const Workers& workers,
                 const Deadline& deadline);

  /// Replaces b, of doubles or of Bundles, by the solution.
  template <class Entry>
  void solve(std::vector<Entry>& b) const {
    const std::size_t dimension = b.size();
    b.resize(layout_.diagonal_positions.size());
    ldlt_.solve(std::span(b));
    b.resize(dimension);
  }

  /// `last_blocks`, `extra_rows` and `starts` follow the order of `blocks`.
  struct Layout {
    std::vector<std::size_t> blocks;
    /// Consecutive dense blocks with one support are assembled as one, up to this block.
    std::vector<std::size_t> last_blocks;
    std::vector<int> extra_rows;  ///< 0 for a dense block.
    /// Where each block's numbers go among the matrix's values: the lower triangle of a dense block
    /// by column, or the rows of a low-rank form.
    std::vector<int> positions;
    std::vector<std::size_t> starts;
    std::vector<int> diagonal_positions;
    std::size_t values = 0;
  };

  SparseFactor(Layout layout, EliminationPlan plan);

 private:
  [[nodiscard]] std::span<const double> rows(const Curvature& curvature, std::size_t b) const;

  Layout layout_;
  Ldlt ldlt_;
  std::vector<double> blocks_;
  std::vector<double> values_;
};

}  // namespace dsfm::convex
