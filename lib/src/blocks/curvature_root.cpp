#include "blocks/curvature_root.hpp"

namespace dsfm::convex {

CurvatureRoot::CurvatureRoot(const Eigen::MatrixXd& weighted_normals)
    : factors_(weighted_normals) {}

Vector CurvatureRoot::slope_in_u(ConstVectorRef slope) const {
  return factors_.top().transpose().triangularView<Eigen::Lower>().solve(slope);
}

Vector CurvatureRoot::step_in_x(ConstVectorRef u) const {
  return factors_.top().triangularView<Eigen::Upper>().solve(u);
}

Vector CurvatureRoot::weighted_rises(ConstVectorRef u) const {
  Vector padded = Vector::Zero(factors_.rows());
  padded.head(u.size()) = u;
  factors_.apply_q(padded);
  return padded;
}

}  // namespace dsfm::convex
