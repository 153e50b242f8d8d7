#pragma once

#include "labels/factor_graph.hpp"
#include "labels/move_search.hpp"

namespace dsfm {

/// Simulated annealing, from the run's seed: several coolings, which take about so many operations
/// in all. Each is fused with the best so far. Where the relaxation is loose, it finds what neither
/// rounding nor moves do. It does nothing if the work would not suffice for one cooling.
void anneal(const FactorGraph& graph, double work, LabelRun& run, MoveSearch& moves);

}  // namespace dsfm
