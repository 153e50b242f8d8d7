// hMETIS: a header "edges nodes [code]", a line of pins for each edge, counted from 1, and then
// perhaps a weight for each node. A code ending in 1 puts a weight first on each edge's line; 10
// and 11 announce the node weights.
#pragma once

#include "formats/hypergraph.hpp"

namespace dsfm::tools {

/// Node weights are checked and dropped. Pins may be repeated in the result.
[[nodiscard]] Hypergraph read_hmetis(const Text& text);

/// Nodes are numbered from 1 in their order, and edges with no pin are left out. Throws
/// std::invalid_argument if the hypergraph is directed.
[[nodiscard]] std::string format_hmetis(const Hypergraph& hypergraph);

[[nodiscard]] inline bool is_named_hmetis(const Text& text) {
  return text.extension() == ".hgr" || text.extension() == ".hmetis";
}

/// Whether the first line could be a header.
[[nodiscard]] bool starts_like_hmetis(const Text& text);

}  // namespace dsfm::tools
