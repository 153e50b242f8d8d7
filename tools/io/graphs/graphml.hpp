// GraphML, as networkx, igraph, Gephi and yEd write it.
#pragma once

#include "dsfm/io/graphs.hpp"
#include "io/text/text.hpp"

namespace dsfm::io {

/// Nodes are named by their ids, in the order in which the file first mentions them. Nested graphs
/// are part of the whole, and hyperedges are read too. Throws FileError.
[[nodiscard]] NamedHypergraph read_graphml(const Text& text, const GraphOptions& options);

}  // namespace dsfm::io
