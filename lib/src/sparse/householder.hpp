// A = Q·R, by Householder reflections, a column at a time. Eigen's own classes work in blocks whose
// size follows the processor's caches, and with it their rounding; they also take a fifth of this
// library's time to compile.
#pragma once

#include <Eigen/Core>

namespace dsfm::convex {

class HouseholderQr {
 public:
  enum class Pivoting {
    none,
    /// Takes the longest column that is left, and ends when the rest are within rounding of zero.
    /// R then belongs to the columns in that order.
    columns,
  };

  explicit HouseholderQr(Eigen::MatrixXd matrix, Pivoting pivoting = Pivoting::none);

  [[nodiscard]] Eigen::Index rows() const { return factors_.rows(); }
  /// With pivoting, this is the rank.
  [[nodiscard]] Eigen::Index reflections() const { return scales_.size(); }
  /// R is the upper triangle of this.
  [[nodiscard]] auto top() const { return factors_.topRows(reflections()); }
  /// Replaces x by Q·x.
  void apply_q(Eigen::Ref<Eigen::VectorXd> x) const;

 private:
  void reflect(Eigen::Index k, double* entries) const;

  /// Reflection k is I − scale·v·vᵀ, where v is 1 at k, and below that as column k is here.
  Eigen::MatrixXd factors_;
  Eigen::VectorXd scales_;
};

}  // namespace dsfm::convex
