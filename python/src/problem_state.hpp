// A problem as two lists of numbers, for pickling. It is read back through its views, so the copy
// is the same function and takes the same certificates. Its terms may be grouped otherwise.
#pragma once

#include <vector>

#include "dsfm/problem.hpp"

namespace dsfm::python {

struct ProblemState {
  std::vector<int> integers;
  std::vector<double> reals;
};

/// Throws std::invalid_argument for a black box.
[[nodiscard]] ProblemState state_of(const Problem& problem);
/// Throws std::invalid_argument if the lists are not such a state.
[[nodiscard]] Problem problem_of(List<int> integers, List<double> reals);

}  // namespace dsfm::python
