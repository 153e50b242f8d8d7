// Chooses among the formats of a hypergraph, to read or to write it.
#pragma once

#include <string>

#include "dsfm/export.hpp"
#include "dsfm/io/graphs.hpp"
#include "io/text/text.hpp"

namespace dsfm::io {

/// `read_hypergraph`, for text in memory.
[[nodiscard]] DSFM_API NamedHypergraph parse_hypergraph(const Text& text,
                                                        const GraphOptions& options);

/// `read_sets`, for text in memory.
[[nodiscard]] DSFM_API NamedLists parse_sets(const Text& text, const GraphOptions& options);

/// hMETIS or HIF, if an output's name asks for one, and otherwise `automatic`.
[[nodiscard]] DSFM_API GraphFormat format_for_name(const std::string& path);

/// The content that `write_hypergraph` writes. The format must be hMETIS or HIF.
[[nodiscard]] DSFM_API std::string format_hypergraph(const NamedHypergraph& named,
                                                     const GraphOptions& options);

}  // namespace dsfm::io
