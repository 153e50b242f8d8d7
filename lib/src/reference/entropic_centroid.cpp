#include "reference/entropic_centroid.hpp"

#include <algorithm>

#include "sparse/householder.hpp"

namespace dsfm::convex {
namespace {

/// Orthonormal columns. The rows may depend on each other.
Matrix null_space(const LinearPart& linear) {
  const Eigen::Index m = linear.cost.size();
  const HouseholderQr factors(linear.rows.transpose(), HouseholderQr::Pivoting::columns);
  Matrix basis = Matrix::Identity(m, m).rightCols(m - factors.reflections());
  for (Eigen::Index j = 0; j < basis.cols(); ++j) factors.apply_q(basis.col(j));
  return basis;
}

Population box_population(const LinearPart& linear, const Vector& origin, const Matrix& basis,
                          int samples, std::uint64_t seed) {
  // With fewer points, the sample covariance, along whose axes they move, would be too poor an
  // estimate of the set's shape.
  constexpr int least_samples = 200;
  constexpr int samples_for_each_dimension = 8;
  Matrix normals(2 * basis.rows(), basis.cols());
  normals << basis, -basis;
  Vector offsets(normals.rows());
  offsets << linear.upper - origin, origin - linear.lower;
  const int size =
      samples > 0
          ? samples
          : std::max(least_samples, samples_for_each_dimension * static_cast<int>(basis.cols()));
  return {normals, offsets, Vector::Zero(basis.cols()), size, seed};
}

}  // namespace

EntropicCentroid::EntropicCentroid(const LinearPart& linear, const Vector& inside, int samples,
                                   std::uint64_t seed)
    : linear_(linear),
      origin_(inside),
      basis_(null_space(linear)),
      population_(box_population(linear, origin_, basis_, samples, seed)) {}

void EntropicCentroid::set_tilt(const Vector& tilt) {
  population_.set_tilt(basis_.transpose() * tilt);
  population_.drop_far_faces(2 * basis_.rows());
}

bool EntropicCentroid::cut(std::size_t block, const Face& face) {
  const auto rows = basis_.middleRows(linear_.starts[block], linear_.dimension(block));
  return population_.cut(rows.transpose() * face.normal,
                         face.offset - face.normal.dot(linear_.part(origin_, block)));
}

}  // namespace dsfm::convex
