// METIS: a header "nodes edges [code [weights a node]]", then each node's neighbours on a line,
// counted from 1. The code's digits announce a size and weights at the start of each line, and a
// weight after each neighbour.
#pragma once

#include <cstdint>
#include <optional>

#include "dsfm/io/graphs.hpp"
#include "io/text/text.hpp"

namespace dsfm::io {

/// Each edge must be listed at both its ends, with the same weight. Throws FileError.
[[nodiscard]] NamedHypergraph read_metis(const Text& text);

/// The number of nodes, if the first line could be a header.
[[nodiscard]] std::optional<std::int64_t> metis_nodes(const Text& text);

}  // namespace dsfm::io
