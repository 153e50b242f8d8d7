#pragma once

#include <string>
#include <vector>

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

}  // namespace dsfm::tools
