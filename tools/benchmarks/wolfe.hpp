// Wolfe's minimum-norm-point method as Fujishige applies it: the baseline for black boxes. It
// shares no code with dsfm's own search.
#pragma once

#include <Eigen/Core>
#include <functional>
#include <span>

namespace dsfm::bench {

/// Writes the marginal of each element after those before it in the order, and returns the value of
/// the empty set.
using Greedy = std::function<double(std::span<const int> order, Eigen::VectorXd& marginals)>;

/// Returns the minimum, once the gap meets dsfm's default tolerance, or is under 1 if the values
/// are `whole`. The first order is that of `start`.
[[nodiscard]] double wolfe_minimum(const Greedy& greedy, const Eigen::VectorXd& start, bool whole);

/// The base polytope's point nearest the origin, to about five digits.
[[nodiscard]] Eigen::VectorXd wolfe_point(const Greedy& greedy, const Eigen::VectorXd& start);

}  // namespace dsfm::bench
