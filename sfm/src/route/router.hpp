#pragma once

#include <functional>

#include "run/run.hpp"

namespace dsfm {

/// The whole problem's value at a set of a model's elements.
using ValueOf = std::function<double(const Membership&)>;

/// Takes a model through presolve and the engines that the options allow. The states are closed
/// under its implications. Records who decided what in `run.statistics.routing`.
[[nodiscard]] Solution route(Model model, std::span<const State> states, const ValueOf& value_of,
                             Run& run);

}  // namespace dsfm
