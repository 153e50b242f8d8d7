// XGI's own JSON, in which "edge-dict" gives each edge's nodes.
#pragma once

#include "dsfm/io/graphs.hpp"
#include "io/text/json.hpp"

namespace dsfm::io {

/// Nodes come in the order of "node-data", and then as the edges first name them. An edge that is
/// two lists has tails and heads. Throws FileError.
[[nodiscard]] NamedHypergraph read_xgi(const JsonValue& root, bool ignores_weights);

}  // namespace dsfm::io
