#pragma once

#include <vector>

#include "model/contraction.hpp"

namespace dsfm {

/// Leaves the model with finite, submodular tables only. A table that is not so by itself is first
/// conditioned on the fixed elements and summed with the others on the same free elements. Its
/// forbidden entries become fixed elements and implications, and a breach as small as rounding is
/// repaired. Propagates the hard constraints in any case.
///
/// Returns the most by which the new tables can exceed the old ones, in all. Throws NotSubmodular
/// and Infeasible.
double lower_tables(Model& model, std::vector<State>& states);

}  // namespace dsfm
