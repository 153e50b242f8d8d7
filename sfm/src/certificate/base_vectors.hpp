#pragma once

#include <span>

#include "dsfm/inspect.hpp"

namespace dsfm {

/// Moves any vector into the term's base polytope, to within the rounding of the term's own values.
/// The total by which entries are lowered is at most the most by which the vector exceeds the term
/// on any set. The checker would subtract that excess from the bound anyway, so the move never
/// weakens the bound. Not for a logdet or a black box.
void move_into_base_polytope(const TermView& term, std::span<double> vector);

}  // namespace dsfm
