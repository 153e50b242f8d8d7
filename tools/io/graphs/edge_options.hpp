// What the options do to the edges of any format, once they have been read.
#pragma once

#include "dsfm/io/graphs.hpp"
#include "io/text/text.hpp"

namespace dsfm::io {

/// Applies `weight`, `directed` and `simple`, and leaves no node twice in an edge. Throws FileError
/// for an edge that can have no direction, and for a pair with two weights.
void apply_edge_options(NamedHypergraph& named, const Text& text, const GraphOptions& options);

}  // namespace dsfm::io
