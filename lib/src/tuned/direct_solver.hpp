// Factorizes diag(D) + Σ u·uᵀ. A narrow term adds a dense block. A wide term with few cuts keeps
// its low-rank form, as extra rows of the quasi-definite matrix [D U; Uᵀ −I]; spare rows let its
// cuts come and go under one elimination plan.
#pragma once

#include <memory>
#include <vector>

#include "sparse/ldlt.hpp"
#include "tuned/curvature.hpp"

namespace dsfm::convex {

class DirectSolver {
 public:
  /// Returns null if the factor would not fit in a sensible share of memory.
  [[nodiscard]] static std::unique_ptr<DirectSolver> plan(const OuterModel& model, int dimension);

  /// The numbers that the terms would put in the matrix.
  [[nodiscard]] static std::size_t entries(const OuterModel& model);

  /// False once a wide term has more cuts than rows.
  [[nodiscard]] bool fits(const OuterModel& model) const;
  /// Multiplications in one factorization, assembly included.
  [[nodiscard]] double operations(const OuterModel& model) const;

  bool factorize(const OuterModel& model, const Curvature& curvature, const Vector& diagonal,
                 const Workers& workers, const Deadline& deadline);
  void solve(Vector& b) const;

  struct Layout {
    std::vector<int> extra_rows;  ///< By term; 0 for a dense block.
    /// Where each term's numbers go among the matrix's values: the lower triangle of a block by
    /// column, or the rows of a low-rank form.
    std::vector<int> positions;
    std::vector<std::size_t> starts;
    std::vector<int> diagonal_positions;
    std::size_t values = 0;
  };

  DirectSolver(Layout layout, EliminationPlan plan);

 private:
  Layout layout_;
  Ldlt ldlt_;
  std::vector<double> blocks_;
  std::vector<double> values_;
};

}  // namespace dsfm::convex
