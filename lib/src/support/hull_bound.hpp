#pragma once

#include <cstddef>
#include <span>

namespace dsfm::convex {

/// In more dimensions a centre is almost never inside the hull.
inline constexpr std::size_t widest_hull = 24;

/// How many of its latest points a hull keeps. A wide one keeps a few, to check convexity with.
[[nodiscard]] constexpr std::size_t hull_points_kept(std::size_t dimension) {
  return dimension <= widest_hull ? 8 + 4 * dimension : 8;
}

/// What convexity alone says of f(x) from above: the least Σ α·value over the ways to write x as a
/// convex combination Σ α·point. Returns +∞ if x is outside the points' hull.
///
/// `points` holds one point after another. The cost is that of a dense simplex method on a tableau
/// of (dimension + 1) × (number of points).
[[nodiscard]] double hull_bound(std::span<const double> points, std::span<const double> values,
                                std::span<const double> x);

}  // namespace dsfm::convex
