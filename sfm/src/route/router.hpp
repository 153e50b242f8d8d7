#pragma once

#include <functional>

#include "prepare/instance.hpp"
#include "run/run.hpp"

namespace dsfm {

/// The whole problem's value at a set of a model's elements.
using ValueOf = std::function<double(const Membership&)>;

/// Takes a model through presolve and the engines that the options allow. The states are closed
/// under its implications. Records who decided what in `run.statistics.routing`.
[[nodiscard]] Solution route(Model model, std::span<const State> states, const ValueOf& value_of,
                             Run& run);

/// Solves an instance that is a grid, and returns nothing for any other. A grid's search is faster
/// than any pass that could prepare it, so it takes no other step of the route.
[[nodiscard]] std::optional<Solution> solve_as_grid(const Instance& instance, Minimizer side,
                                                    const Run& run);

[[nodiscard]] Solution route(const Instance& instance, Run& run);

}  // namespace dsfm
