#pragma once

#include <cstddef>
#include <span>

namespace dsfm::convex {

/// The most dimensions in which `hull_bound` is worth computing. In more, the point asked about is
/// almost never inside the hull of the earlier ones.
inline constexpr std::size_t widest_hull = 24;

/// How many of a term's latest points to keep. Beyond `widest_hull` they serve only to check
/// convexity, so a few are enough.
[[nodiscard]] constexpr std::size_t hull_points_kept(std::size_t dimension) {
  return dimension <= widest_hull ? 8 + 4 * dimension : 8;
}

/// The best upper bound on a convex f(x) that follows from its values at the given points: the
/// least Σ α·value over the ways to write x as a convex combination Σ α·point. Returns +∞ if x is
/// outside the points' hull.
///
/// `points` holds one point after another. The cost is that of a dense simplex method on a tableau
/// of (dimension + 1) × (number of points).
[[nodiscard]] double hull_bound(std::span<const double> points, std::span<const double> values,
                                std::span<const double> x);

}  // namespace dsfm::convex
