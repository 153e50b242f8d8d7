// Let G be the terms that have a cheap flow form, and H the rest. With H replaced by its largest
// marginals, a minimizer of the sum lies inside a minimizer of G + H; with its smallest, it lies
// around one. Two flows thus decide everything outside the difference of their answers. H is only
// evaluated, so it may hold black boxes.
#pragma once

#include "presolve/local.hpp"

namespace dsfm {

/// The sum of the marginals of the terms outside G, or nothing if the run cannot afford them. Adds
/// the black boxes' to the model's magnitudes. Throws NotSubmodular if a black box's cross.
[[nodiscard]] std::optional<Marginals> hard_marginals(Model& model, Run& run);

/// `hard` comes from `hard_marginals`.
[[nodiscard]] Decisions decide_by_sandwich(const Model& model, const Marginals& hard,
                                           const Run& run);

}  // namespace dsfm
