#pragma once

#include "dsfm/convex/block_program.hpp"
#include "support/tolerances.hpp"

namespace dsfm::convex {

/// The blocks as an executor sees them, with a term for each. Its value is 0 inside the block's
/// set. Outside, it is 1 plus the distance from x to the cut, and the subgradient is the cut's
/// normal. That distance is measured in outer radii, so that adding 1 to it loses no digits that
/// matter. The program must outlive the result.
[[nodiscard]] DSFM_API Problem as_terms(const BlockProgram& program);

}  // namespace dsfm::convex
