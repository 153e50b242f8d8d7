#pragma once

#include <span>
#include <stdexcept>

#include "dsfm/problem.hpp"
#include "formats/hypergraph.hpp"

namespace dsfm::tools {

/// Adds an edge's cut as one term, on the elements that stand for its pins. Throws
/// std::invalid_argument for a directed edge with a penalty other than all-or-nothing.
void add_edge(Problem& problem, const Hypergraph& hypergraph, std::size_t edge,
              std::span<const Element> pins, Penalty penalty);

/// Edge i is term i. `unary` and `fixed` have a number for each node, or are empty; `fixed` holds 1
/// for a node in the set, 0 for one outside, and −1 for a free one.
[[nodiscard]] Problem to_problem(const Hypergraph& hypergraph, Penalty penalty,
                                 std::span<const double> unary, std::span<const double> fixed);

}  // namespace dsfm::tools
