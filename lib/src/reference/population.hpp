// A population of points that follow the density exp(−tilt·u) on a polytope {u : N·u <= h}, as the
// polytope and the tilt change. Each change is made in stages that keep about half of the points'
// weight; the points are then resampled, and moved by hit-and-run along the axes of their own
// covariance, so that a thin polytope mixes as fast as a round one.
#pragma once

#include <Eigen/Core>

#include "dsfm/convex/problem.hpp"
#include "support/random.hpp"

namespace dsfm::convex {

using Matrix = Eigen::MatrixXd;

class Population {
 public:
  /// Starts uniform on a bounded polytope, of which `inside` is an interior point.
  Population(Matrix normals, Vector offsets, const Vector& inside, int size, std::uint64_t seed);

  /// One column a point.
  [[nodiscard]] const Matrix& points() const { return points_; }
  [[nodiscard]] Vector mean() const { return points_.rowwise().mean(); }
  [[nodiscard]] const Matrix& normals() const { return normals_; }

  /// Adds the face normal·u <= offset. Returns false if next to nothing is left.
  bool cut(const Vector& normal, double offset);
  void set_tilt(const Vector& tilt);
  /// Replaces the faces' normals, and each point by one of the new polytope, with the weight that
  /// makes it follow the density there.
  void transport(Matrix normals, Matrix points, const Vector& weights);
  /// Drops the faces, after the first `kept`, that no point comes near.
  void drop_far_faces(Eigen::Index kept);

  /// Moves every point once along each axis.
  void mix();

 private:
  void resample(const Vector& weights);
  void move_along(const Matrix& axes);

  Matrix normals_;  // One row a face.
  Vector offsets_;
  Vector tilt_;
  Matrix points_;
  Random random_;
};

}  // namespace dsfm::convex
