// Keeps the slacks and multipliers of an interior-point method positive.
#pragma once

#include <cassert>

namespace dsfm::convex {

/// How much of a Newton direction is taken, by the point and its slacks, and by the multipliers.
struct StepLengths {
  double primal = 1;
  double dual = 1;
};

/// A step may use up this share of a slack or a multiplier.
inline constexpr double fraction_to_boundary = 0.95;

/// Shortens `length` until value + length·step is still clearly positive.
inline void keep_positive(double& length, double value, double step) {
  assert(value > 0);
  if (length * step < -fraction_to_boundary * value) length = -fraction_to_boundary * value / step;
}

}  // namespace dsfm::convex
