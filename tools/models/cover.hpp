#pragma once

#include <span>

#include "dsfm/problem.hpp"
#include "formats/lists.hpp"

namespace dsfm::tools {

/// The weight of the items on the chosen lists (term 0), plus each chosen list's cost (term 1).
/// Items weigh 1 if no weights are given.
[[nodiscard]] Problem cover_problem(const Lists& lists, std::span<const double> item_weights,
                                    std::span<const double> costs);

}  // namespace dsfm::tools
