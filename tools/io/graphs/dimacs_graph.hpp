// The graphs of the DIMACS challenges: arcs in "p sp" files (*.gr), edges in "p edge" files
// (*.col), and the bare pairs of PACE's "p tw".
#pragma once

#include "dsfm/io/graphs.hpp"
#include "io/text/text.hpp"

namespace dsfm::io {

[[nodiscard]] bool is_dimacs_graph(const Text& text);
[[nodiscard]] NamedHypergraph read_dimacs_graph(const Text& text, const GraphOptions& options);

}  // namespace dsfm::io
