// A convex combination g_i of a term's cuts is a vector of its base polytope. With g the sum of
// these and the modular part, no set is better than S by more than
//   Σ_i (F_i(S) − g_i(S))  +  Σ_{v ∈ S} max(g_v, 0)  +  Σ_{v ∉ S} max(−g_v, 0).
// The central path's multipliers give one combination. Keeping only the cuts that are tight at S
// gives another, whose first sum is zero: once its signs are right the gap is exactly zero, long
// before μ is small.
#pragma once

#include <vector>

#include "lovasz/incumbent.hpp"

namespace dsfm {

struct ComponentGap {
  double gap = 0;
  /// Whether it is proved that no tied set is preferable: no smaller one if the smallest minimizer
  /// is wanted, and no larger one otherwise.
  bool ties_settled = false;
};

/// The better of the two combinations, for each component. If the run keeps notes, one that beats
/// the gap `so_far` is recorded there. An element whose side all minimizers are seen to share is
/// marked in `decided`.
[[nodiscard]] std::vector<ComponentGap> duality_gaps(
    const Model& model, const Components& components, const convex::OuterModel& outer,
    const TermOracles& oracles, const Incumbent& incumbent, std::span<const ComponentGap> so_far,
    std::span<State> decided, const Run& run);

}  // namespace dsfm
