// The densest sub-hypergraph: the set with the most weight of whole edges for each of its nodes.
#pragma once

#include <vector>

#include "dsfm/minimize.hpp"
#include "formats/hypergraph.hpp"

namespace dsfm::ratios {

struct Densest {
  Status status = Status::optimal;
  /// The largest of the densest sets.
  std::vector<Element> set = {};
  double edge_weight = 0;
  double density = 0;
  /// No set is denser.
  double upper_bound = 0;
  std::int64_t evaluations = 0;
};

/// Directions play no part, and an edge with no pin is in no set.
[[nodiscard]] Densest densest(const tools::Hypergraph& hypergraph, const Options& options);

}  // namespace dsfm::ratios
