// The two ways into Algorithm 1. Both throw std::length_error for a problem that is too large for
// it.
#pragma once

#include "dsfm/convex/block_program.hpp"
#include "support/run_context.hpp"

namespace dsfm::convex {

/// By copies, epigraphs and consistency rows.
[[nodiscard]] Result solve_by_reference(const Problem& problem, RunContext& context);

/// By Algorithm 2 and the initial-point reduction.
[[nodiscard]] Result solve_by_reference(const BlockProgram& program, RunContext& context);

}  // namespace dsfm::convex
