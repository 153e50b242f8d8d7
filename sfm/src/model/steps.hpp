// A model's values along a chain of sets of its elements.
#pragma once

#include <span>
#include <vector>

#include "model/model.hpp"

namespace dsfm {

/// The changes from one set to the next; entry 0 is the first set's own. The terms that forbid a
/// set are counted apart from the sum of the others.
struct Steps {
  std::vector<convex::WideSum> rises;
  std::vector<int> vetoes;
};

/// `step_of` has the number of the first set that holds each element, or `sets` if none does.
[[nodiscard]] Steps steps_along(const Model& model, std::span<const int> step_of, int sets);

}  // namespace dsfm
