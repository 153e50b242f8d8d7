#pragma once

#include <span>
#include <vector>

#include "model/contraction.hpp"

namespace dsfm {

/// Fixes every element that the implications, or the forbidden entries of one table, leave no
/// choice for, until there is no more. Returns whether it fixed any. Throws Infeasible.
bool propagate(const Model& model, std::vector<State>& states);

/// Throws Infeasible if the element is already fixed the other way.
void force(std::span<State> states, Element element, State state);

}  // namespace dsfm
