// The readers of each layout. Pins may be repeated in their results, and they throw FileError.
#pragma once

#include <cstddef>
#include <string>

#include "dsfm/io/graphs.hpp"
#include "io/graphs/layout.hpp"

namespace dsfm::io {

/// Chooses the layout, reads it, and warns of whatever may be meant otherwise.
[[nodiscard]] NamedHypergraph read_rows(const Text& text, const GraphOptions& options,
                                        Content content);

/// "name:line" of the row that the edge was read from, where each row is an edge.
[[nodiscard]] std::string place_of_edge(const Text& text, const GraphOptions& options,
                                        std::size_t edge);

/// `incidence` and `named`.
[[nodiscard]] NamedHypergraph read_groups(const Sheet& sheet, const Layout& layout,
                                          const GraphOptions& options);

[[nodiscard]] NamedHypergraph read_boolean_table(const Sheet& sheet);

/// `ignores_weights` lets an entry be negative.
[[nodiscard]] NamedHypergraph read_adjacency(const Text& text, bool ignores_weights);

}  // namespace dsfm::io
