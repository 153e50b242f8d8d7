#pragma once

#include <span>

namespace dsfm::convex {

/// What convexity alone says of f(x) from above: the least Σ α·value over the ways to write x as a
/// convex combination Σ α·point. Returns +∞ if x is outside the points' hull.
///
/// `points` holds one point after another. The cost is that of a dense simplex method on a tableau
/// of (dimension + 1) × (number of points).
[[nodiscard]] double hull_bound(std::span<const double> points, std::span<const double> values,
                                std::span<const double> x);

}  // namespace dsfm::convex
