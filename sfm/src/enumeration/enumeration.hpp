// Tries every set of a few elements. It compares the terms' values and needs no bound, so it is
// exact where the engines' rounding is not.
#pragma once

#include "model/components.hpp"
#include "run/run.hpp"

namespace dsfm {

inline constexpr int most_elements_to_enumerate = 12;

/// Returns `set` with each chosen component's best subset in it. The other elements keep their
/// sides, and must break no hard constraint. The gap is what the choice among tied sets may cost,
/// which is at most `tie_budget`.
[[nodiscard]] Solution enumerate(const Model& model, std::span<const State> states,
                                 const Components& components, const Membership& chosen,
                                 Membership set, double tie_budget, const Run& run);

}  // namespace dsfm
