// The outer sets K_out, cut down to A·x = b, and the point x*_out that minimizes t·c·x plus their
// entropic barrier. That point is the centroid of the density exp(−t·c·x) on them, and is estimated
// from a population of points in the null space of A.
#pragma once

#include "blocks/linear_part.hpp"
#include "reference/population.hpp"

namespace dsfm::convex {

class EntropicCentroid {
 public:
  /// Starts from the blocks' boxes, with t = 0. `inside` meets the equations, strictly within the
  /// boxes. With 0 samples, their number follows the dimension.
  EntropicCentroid(const LinearPart& linear, const Vector& inside, int samples, std::uint64_t seed);

  [[nodiscard]] Vector centroid() const { return origin_ + basis_ * population_.mean(); }

  /// Sets t·c.
  void set_tilt(const Vector& tilt);
  /// K_out,i ← K_out,i ∩ H. Returns false if next to nothing is left.
  bool cut(std::size_t block, const Face& face);

 private:
  const LinearPart& linear_;
  Vector origin_;
  Matrix basis_;
  Population population_;
};

}  // namespace dsfm::convex
