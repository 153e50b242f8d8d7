// A text file of rows, as far as its start shows: its comments, its header and its first rows.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <string_view>
#include <vector>

#include "dsfm/io/graphs.hpp"
#include "io/graphs/column_names.hpp"
#include "io/text/cells.hpp"

namespace dsfm::io {

struct Sheet {
  /// Its next row is the first of the data.
  Cells rows;
  /// From a header or from a comment. Empty if the columns have none.
  Row names = {};
  ColumnRoles roles = {};
  /// The line that holds the names.
  std::string_view header = {};
  bool header_is_comment = false;
  /// How many cells the header has room for, with the empty ones at its end.
  std::size_t header_width = 0;
  /// Whether the first column only numbers the rows, as pandas and R write it.
  bool has_index = false;
  /// The first column after an index or an empty margin.
  std::size_t first = 0;
  /// The columns of remarks, times and the like, and those with no name.
  std::set<std::size_t> notes = {};
  /// A first line that is taken as data, though it could be a header. Empty if there is none.
  std::string_view possible_header = {};
  /// The first rows of the data.
  std::vector<Row> sample = {};
  /// The comments above the data, without their signs.
  std::vector<std::string_view> comments = {};

  /// Whether a line of its own names the columns.
  [[nodiscard]] bool has_header() const { return !names.empty() && !header_is_comment; }
  /// The most cells in the header or in a row of the sample.
  [[nodiscard]] std::size_t widest() const {
    return sample.empty()
               ? header_width
               : std::max(header_width, std::ranges::max_element(sample, {}, &Row::size)->size());
  }
};

/// A line is a header if it has the columns that the options name, if its names are the usual ones,
/// or if it is words above numbers. Usual names may follow a title, or stand in a comment.
[[nodiscard]] Sheet read_sheet(const Text& text, const GraphOptions& options);

/// In a table of numbers for nodes: the header, which may follow titles. It has no numbers unless
/// it starts with the name of the nodes' column, and the row below is as wide and has some.
[[nodiscard]] std::optional<Cells> find_value_header(const Text& text);

/// The column with this name, in any letter case, or with this number from 1.
[[nodiscard]] std::optional<std::size_t> find_column(const Row& names, std::string_view name);

/// Whether the sample has numbers in this column, and nothing else but empty cells.
[[nodiscard]] bool is_number_column(const Sheet& sheet, std::size_t column);

/// Whether the sample has only booleans and empty cells, from this column on, but for notes.
[[nodiscard]] bool holds_booleans(const Sheet& sheet, std::size_t first);

/// The column at which the booleans start, if the sample has them under a header. Before it
/// may be one that names the rows.
[[nodiscard]] std::optional<std::size_t> first_boolean_column(const Sheet& sheet);

}  // namespace dsfm::io
