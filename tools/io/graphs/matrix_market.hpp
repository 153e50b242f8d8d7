// A square Matrix Market file, as the adjacency matrix of a graph.
#pragma once

#include "dsfm/io/graphs.hpp"
#include "io/text/text.hpp"

namespace dsfm::io {

[[nodiscard]] bool is_matrix_market(const Text& text);

/// Entry (i, j) of a general matrix is an arc from i to j, and a zero is no edge. `ignores_weights`
/// lets an entry be negative or complex. Throws FileError.
[[nodiscard]] NamedHypergraph read_matrix_market(const Text& text, bool ignores_weights);

}  // namespace dsfm::io
