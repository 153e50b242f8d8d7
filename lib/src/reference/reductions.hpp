// The two reductions that turn a user's problem into an input of the paper's Algorithm 1. Both
// throw std::length_error for a problem that is too large for it.
#pragma once

#include "dsfm/convex/block_program.hpp"
#include "support/run_context.hpp"

namespace dsfm::convex {

/// Gives each term a copy of its coordinates, with equations that make the copies agree, and takes
/// its epigraph as a block.
[[nodiscard]] Result solve_by_reference(const Problem& problem, RunContext& context);

/// By Algorithm 2 and the initial-point reduction.
[[nodiscard]] Result solve_by_reference(const BlockProgram& program, RunContext& context);

}  // namespace dsfm::convex
