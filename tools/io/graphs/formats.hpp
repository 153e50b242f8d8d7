// The formats of graphs that have a syntax of their own, each in the source of its name. Plain rows
// are in rows.hpp. A reader throws FileError, and may leave a pin repeated in an edge.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "dsfm/io/graphs.hpp"
#include "io/text/json.hpp"

namespace dsfm::io {

[[nodiscard]] bool is_dimacs_graph(const Text& text);
[[nodiscard]] NamedHypergraph read_dimacs_graph(const Text& text, const GraphOptions& options);

/// Nodes are named by their ids, in the order in which the file first mentions them. Nested graphs
/// are part of the whole, and hyperedges are read too.
[[nodiscard]] NamedHypergraph read_graphml(const Text& text, const GraphOptions& options);

/// Nodes come in the order of "nodes", and then as the incidences first name them.
[[nodiscard]] NamedHypergraph read_hif(const JsonValue& root, const std::string& name,
                                       const GraphOptions& options);
/// An id that is spelled as a whole number is written as one.
[[nodiscard]] std::string format_hif(const NamedHypergraph& named);

/// Nodes come in the order of "node-data", and then as the edges first name them. An edge that is
/// two lists has tails and heads.
[[nodiscard]] NamedHypergraph read_xgi(const JsonValue& root, bool ignores_weights);

[[nodiscard]] NamedHypergraph read_hmetis(const Text& text);
/// Warns of whatever hMETIS cannot hold. Throws std::invalid_argument if the cuts would change with
/// it: for directions, and for an edge's weight that is no whole number.
[[nodiscard]] std::string format_hmetis(const NamedHypergraph& named, const Warn& warn);

/// The number of nodes, if the first line could be a header.
[[nodiscard]] std::optional<std::int64_t> metis_nodes(const Text& text);
/// Each edge must be listed at both its ends, with the same weight.
[[nodiscard]] NamedHypergraph read_metis(const Text& text);

[[nodiscard]] bool is_matrix_market(const Text& text);
/// Entry (i, j) of a general matrix is an arc from i to j, and a zero is no edge. `ignores_weights`
/// lets an entry be negative or complex.
[[nodiscard]] NamedHypergraph read_matrix_market(const Text& text, bool ignores_weights);

/// Throws FileError for a file that would pass for lists of names, but is in a format that is not
/// read as a graph. The message names the format, and says what to do instead.
void refuse_other_formats(const Text& text);

}  // namespace dsfm::io
