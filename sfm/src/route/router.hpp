#pragma once

#include "prepare/instance.hpp"

namespace dsfm {

/// Takes a model through presolve and the engines that the options allow. The model and the states
/// are the instance's, or have the same minimizers. Records who decided what in `run.routing`.
[[nodiscard]] Solution route(Model model, std::span<const State> states, const Instance& instance,
                             Run& run);

}  // namespace dsfm
