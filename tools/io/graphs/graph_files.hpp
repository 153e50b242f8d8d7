// Chooses among the formats of a hypergraph.
#pragma once

#include "dsfm/export.hpp"
#include "dsfm/io/graphs.hpp"
#include "io/text/text.hpp"

namespace dsfm::io {

/// `read_hypergraph`, for text in memory.
[[nodiscard]] DSFM_API NamedHypergraph parse_hypergraph(const Text& text,
                                                        const GraphOptions& options);

/// `read_sets`, for text in memory.
[[nodiscard]] DSFM_API NamedLists parse_sets(const Text& text, const GraphOptions& options);

}  // namespace dsfm::io
