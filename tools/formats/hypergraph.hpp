#pragma once

#include <string>
#include <vector>

#include "dsfm/problem.hpp"
#include "formats/errors.hpp"
#include "formats/lists.hpp"
#include "formats/names.hpp"
#include "formats/text.hpp"

namespace dsfm::tools {

struct Role {
  bool tail = false;
  bool head = false;
};

struct Hypergraph {
  Names nodes;
  /// No pin is repeated within an edge.
  Lists edges;
  std::vector<double> weights;
  /// An edge list does not say how many nodes there are, so another file may add some.
  bool node_count_is_open = false;
  /// One for each of `edges.members`; empty unless the hypergraph is directed.
  std::vector<Role> roles = {};
  /// Empty if the file does not name its edges.
  Names edge_names = {};
};

/// `format` is "hmetis", "edges", "hif", or "auto" to tell it from the name and the content.
[[nodiscard]] Hypergraph read_hypergraph(const Text& text, const std::string& format,
                                         const Warn& warn);

/// Adds an edge's cut as one term, on the elements that stand for its pins. Throws
/// std::invalid_argument for a directed edge with a penalty other than all-or-nothing.
void add_edge(Problem& problem, const Hypergraph& hypergraph, std::size_t edge,
              std::span<const Element> pins, Penalty penalty);

/// Edge i is term i. `unary` and `fixed` have a number for each node, or are empty; `fixed` holds 1
/// for a node in the set, 0 for one outside, and −1 for a free one.
[[nodiscard]] Problem to_problem(const Hypergraph& hypergraph, Penalty penalty,
                                 std::span<const double> unary, std::span<const double> fixed);

}  // namespace dsfm::tools
