// Exact solves of a part of a problem (after Savchynskyy, Kappes, Swoboda and Schnörr, "Global
// MAP-optimality by shrinking the combinatorial search area").
//
// A labelling's energy is the dual bound plus slacks, none of which is negative. So the least sum
// of the slacks in any part of the problem can be added to the bound. If the part's best labels
// leave no slack outside it, they are optimal.
#pragma once

#include "labels/dual.hpp"
#include "labels/label_run.hpp"

namespace dsfm {

/// Solves each component of the whole problem that is narrow enough for so much work.
void solve_narrow_components(const Dual& dual, double most_work, LabelRun& run);

/// Starts from the part where the run's labelling has slack, and widens it for as long as the work
/// allows.
void solve_undecided_part(const Dual& dual, double most_work, LabelRun& run);

}  // namespace dsfm
