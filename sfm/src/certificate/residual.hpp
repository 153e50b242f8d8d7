// Where large weights cancel, no cap makes them small: a good set pays them. But for any vectors
// y_i,
//   F(S) = Σ_i (F_i − y_i)(S) + (u + Σ_i y_i)(S),
// with u the modular weights. If the y_i are those of a certificate, however rounded, then a good
// set pays little for each part on the right. That is the *residual problem*. Its numbers are
// computed with no rounding but their own, and its heavy terms can be capped.
#pragma once

#include "route/refinement.hpp"

namespace dsfm {

/// Solves the instance, and then residual problems for as long as they narrow a gap that is open.
[[nodiscard]] Answer solve_fully(const Instance& instance, Run& run);

}  // namespace dsfm
