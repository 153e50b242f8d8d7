// The signs that a file may be meant otherwise than it is read. None of them changes the reading:
// each gives a warning, with the option that would. They are called from the likeliest down,
// since the user is shown only the first.
#pragma once

#include "dsfm/io/graphs.hpp"
#include "io/graphs/layout.hpp"

namespace dsfm::io {

/// Whether each pair is there as often one way as the other, with the same weights.
[[nodiscard]] bool lists_both_ways(const Hypergraph& pairs);

/// Whether the rows are a square of numbers with zeros on its diagonal, or of only 0 and 1.
[[nodiscard]] bool is_square(const Sheet& sheet);

/// Whether every line has the same number of fields, and there are more than this many lines.
[[nodiscard]] bool is_even_list(const Text& text, std::int64_t least_lines);

/// A matrix, or a first line that counts the rest.
void warn_of_shape(const Sheet& sheet, const Layout& layout, Content content, const Warn& warn);

/// Of a file that is read as one list a line: a column that may be weights, and an unusual header.
void warn_of_lists(const Sheet& sheet, const Hypergraph& lists, Content content, const Warn& warn);

/// A comment under a header that has the cells of a row, as if it started with a hashtag.
void warn_of_comments(const Sheet& sheet, const Warn& warn);

/// Of an undirected list of pairs: each is there both ways, or the file speaks of directions.
void warn_of_pairs(const Sheet& sheet, const Hypergraph& pairs, const GraphOptions& options);

}  // namespace dsfm::io
