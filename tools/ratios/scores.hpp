// How well a cluster matches a class that is known.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "formats/id_lists.hpp"

namespace dsfm::ratios {

struct Scores {
  double precision = 0;
  double recall = 0;
  double f1 = 0;
};

/// Both sets are ascending.
[[nodiscard]] Scores score(std::span<const int> found, std::span<const int> truth);

/// Nothing if none of the nodes has a label.
[[nodiscard]] std::optional<int> commonest_label(const tools::IdLists& labels,
                                                 std::span<const int> nodes);

/// Ascending.
[[nodiscard]] std::vector<int> nodes_with(const tools::IdLists& labels, int label);

}  // namespace dsfm::ratios
