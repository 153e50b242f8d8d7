#pragma once

#include <string>
#include <vector>

#include "dsfm/problem.hpp"
#include "formats/errors.hpp"
#include "formats/lists.hpp"
#include "formats/names.hpp"
#include "formats/text.hpp"

namespace dsfm::tools {

struct Hypergraph {
  Names nodes;
  /// No pin is repeated within an edge.
  Lists edges;
  std::vector<double> weights;
  /// An edge list does not say how many nodes there are, so another file may add some.
  bool node_count_is_open = false;
};

/// `format` is "hmetis", "edges", or "auto" to tell it from the name and the content.
[[nodiscard]] Hypergraph read_hypergraph(const Text& text, const std::string& format,
                                         const Warn& warn);

/// Edge i is term i. `unary` and `fixed` have a number for each node, or are empty; `fixed` holds 1
/// for a node in the set, 0 for one outside, and −1 for a free one.
[[nodiscard]] Problem to_problem(const Hypergraph& hypergraph, Penalty penalty,
                                 std::span<const double> unary, std::span<const double> fixed);

}  // namespace dsfm::tools
