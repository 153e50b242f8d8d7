#pragma once

#include "run.hpp"

namespace dsfm {

/// Throws std::invalid_argument, naming the option.
void check_options(const Options& options);

/// `value` is the solution's, under the problem's own terms.
[[nodiscard]] Result make_result(const Solution& solution, double value, const Run& run);

}  // namespace dsfm
