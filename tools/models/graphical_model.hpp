#pragma once

#include <span>

#include "dsfm/labels.hpp"
#include "formats/uai.hpp"

namespace dsfm::tools {

/// For a model with at most two labels a variable: the set is the variables with label 1, and
/// factor i is term i.
[[nodiscard]] Problem to_problem(const GraphicalModel& model,
                                 std::span<const Observation> evidence);

/// For any model. Factor i is term i.
[[nodiscard]] LabelProblem to_label_problem(const GraphicalModel& model,
                                            std::span<const Observation> evidence);

}  // namespace dsfm::tools
