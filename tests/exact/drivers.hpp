// Each driver makes one small problem from the trial's numbers, solves it with some public
// functions, and compares the answers with exact arithmetic.
#pragma once

#include "exact/trial.hpp"

namespace dsfm::test {

void drive_labels(Trial& trial);
void drive_block_program(Trial& trial);
void drive_convex(Trial& trial);
void drive_minimize(Trial& trial);
/// A thousand problems side by side, so that the automatic route takes descent.
void drive_large_sum(Trial& trial);
void drive_solver(Trial& trial);
void drive_grid(Trial& trial);
void drive_path(Trial& trial);
void drive_proximal(Trial& trial);
void drive_densest(Trial& trial);
void drive_global_cut(Trial& trial);
void drive_cluster(Trial& trial);

}  // namespace dsfm::test
