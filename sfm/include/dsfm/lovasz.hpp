// The Lovász extension f of a problem's F: the convex function that agrees with F on the 0/1
// vectors. With the elements sorted by falling x, and S_j the first j of them,
//   f(x) = F(∅) + Σ x_j · (F(S_j) − F(S_{j−1})).
// Each function takes one finite number for each element, and throws std::invalid_argument
// otherwise. Equal numbers are taken in the order of their elements.
#pragma once

#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/problem.hpp"

namespace dsfm {

/// The marginals F(S_j) − F(S_{j−1}), by element: the vertex of F's base polytope that maximizes
/// the product with x, and a subgradient of f there. It ignores `include` and `exclude`, and throws
/// Infeasible if another hard constraint forbids some S_j.
[[nodiscard]] DSFM_API std::vector<double> greedy_vertex(const Problem& problem, List<double> x);

/// f(x), on the same terms as `greedy_vertex`, but a set that parts equal numbers may be forbidden.
[[nodiscard]] DSFM_API double lovasz_extension(const Problem& problem, List<double> x);

struct LevelSet {
  std::vector<Element> set;
  double value = 0;
};

/// The best of the sets S_0 = ∅, S_1, …, with the included elements put in and the excluded ones
/// left out; the smallest, if several tie. Without hard constraints, and for x in the unit cube,
/// its value is at most f(x). Throws Infeasible if every one of the sets is forbidden.
[[nodiscard]] DSFM_API LevelSet best_level_set(const Problem& problem, List<double> x);

}  // namespace dsfm
