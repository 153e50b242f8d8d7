// Writes a hypergraph.
#pragma once

#include <string>

#include "dsfm/export.hpp"
#include "dsfm/io/graphs.hpp"

namespace dsfm::io {

/// hMETIS or HIF, if an output's name asks for one, and otherwise `automatic`.
[[nodiscard]] DSFM_API GraphFormat format_for_name(const std::string& path);

/// The content that `write_hypergraph` writes. The format must be hMETIS or HIF.
[[nodiscard]] DSFM_API std::string format_hypergraph(const NamedHypergraph& named,
                                                     const GraphOptions& options);

}  // namespace dsfm::io
