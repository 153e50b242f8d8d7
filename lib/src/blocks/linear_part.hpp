#pragma once

#include <Eigen/SparseCore>
#include <cstddef>
#include <vector>

#include "dsfm/convex/block_program.hpp"

namespace dsfm::convex {

/// normal·x <= offset on one block's coordinates. The normal has length 1.
struct Face {
  Vector normal;
  double offset = 0;
};

/// All of a block program that is known without an oracle.
struct LinearPart {
  /// Appends a block that lies in the given box.
  void add_block(ConstVectorRef block_cost, ConstVectorRef block_lower, ConstVectorRef block_upper);
  /// Call after the last block. Scales each row to length 1, and drops the rows of zeros. Throws
  /// InfeasibleProgram if one of those has a right side other than zero.
  void set_equations(const std::vector<Equation>& equations);

  [[nodiscard]] std::size_t blocks() const { return starts.size() - 1; }
  [[nodiscard]] int dimension(std::size_t block) const { return starts[block + 1] - starts[block]; }
  [[nodiscard]] std::size_t block_of(Eigen::Index coordinate) const;
  template <class Whole>
  [[nodiscard]] auto part(Whole& whole, std::size_t block) const {
    return whole.segment(starts[block], dimension(block));
  }
  /// The faces of the block's box.
  [[nodiscard]] std::vector<Face> box_faces(std::size_t block) const;
  /// The largest half-width of any block's box.
  [[nodiscard]] double reach() const { return (upper - lower).lpNorm<Eigen::Infinity>() / 2; }
  /// The largest distance from x to the plane of an equation.
  [[nodiscard]] double residual(const Vector& x) const;

  std::vector<int> starts{0};
  Vector cost;
  Vector lower;
  Vector upper;
  Eigen::SparseMatrix<double, Eigen::RowMajor> rows;
  Vector right_side;
};

/// Each block's box is a little wider than its outer ball, so that the solver can find points of a
/// set outside the ball, and report that the radius is wrong.
[[nodiscard]] LinearPart linear_part_of(const BlockProgram& program);

}  // namespace dsfm::convex
