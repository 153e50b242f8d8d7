#pragma once

#include "dsfm/problem.hpp"
#include "formats/dimacs.hpp"

namespace dsfm::tools {

/// A set's value is the capacity of the cut with that source side.
[[nodiscard]] Problem to_problem(const FlowNetwork& network);

}  // namespace dsfm::tools
