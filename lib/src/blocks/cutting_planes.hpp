// The tuned engine for block programs. Each round asks each block's oracle about its part of the
// relaxation's centre, unless that part lies in the hull of points that the oracle has accepted. A
// rejection adds a cut, which moves the centre. A centre that every block accepts is a candidate
// solution, and the barrier's weight μ then falls as far as the proved gap allows. μ rises again if
// a higher penalty on the equations widens the gap.
#pragma once

#include "dsfm/convex/block_program.hpp"
#include "support/run_context.hpp"

namespace dsfm::convex {

[[nodiscard]] Result solve_by_cutting_planes(const BlockProgram& program, RunContext& context);

}  // namespace dsfm::convex
