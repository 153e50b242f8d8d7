// Let G be the terms that have a cheap flow form, and H the rest: the *costly* terms. With H
// replaced by its largest marginals, a minimizer of the sum lies inside a minimizer of G + H; with
// its smallest, it lies around one. Two flows thus decide everything outside the difference of
// their answers. H is only evaluated, so it may hold black boxes.
#pragma once

#include "presolve/local.hpp"
#include "run/run.hpp"

namespace dsfm {

/// Whether the sandwich replaces this family of the model by weights.
[[nodiscard]] bool is_costly(const Family& family, const Model& model);

/// The sum of the marginals of the terms outside G, or nothing if the run cannot afford them. Adds
/// the black boxes' to the model's magnitudes. Throws NotSubmodular if a black box's cross.
[[nodiscard]] std::optional<Marginals> costly_marginals(Model& model, Run& run);

/// `costly` comes from `costly_marginals`.
[[nodiscard]] Decisions decide_by_sandwich(const Model& model, const Marginals& costly,
                                           std::span<const State> states, const Run& run);

}  // namespace dsfm
