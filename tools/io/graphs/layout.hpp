// The one rule for a text file of rows: it is laid out as the options state, or else as its header,
// its comments or its cells state, and otherwise each line is an edge.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "dsfm/io/graphs.hpp"
#include "io/graphs/sheet.hpp"

namespace dsfm::io {

/// What the caller takes a file for. Sets have no weights or directions.
enum class Content { hypergraph, sets };

/// Its format is `edges`, `graph`, `incidence`, `named` or `table`.
struct Layout : TableLayout {
  /// Whether the file or the options say so.
  bool is_stated = true;
  /// If the weights' column holds dictionaries: the weight's key in them.
  std::optional<std::string> key = std::nullopt;
  /// Whether a row may leave its weight out.
  bool weight_is_optional = false;
  /// The most cells that a row may have.
  std::size_t width = 0;
};

/// Throws FileError for a column that is not there, and for a header that fits no layout.
[[nodiscard]] Layout choose_layout(const Sheet& sheet, const GraphOptions& options,
                                   Content content);

/// For the result's `reading`: which columns were used. It may be empty.
[[nodiscard]] std::string describe_columns(const Sheet& sheet, const Layout& layout);

[[noreturn]] void refuse_wide_row(const Cells& row, std::size_t width);
[[noreturn]] void refuse_empty_cell(const Cells& row, std::size_t column, std::string_view what);

/// Throws FileError if the row at hand has more cells than this.
inline void check_width(const Cells& row, std::size_t width) {
  if (row.row().size() > width) refuse_wide_row(row, width);
}

/// Throws FileError if the cell is empty. `what` names it.
[[nodiscard]] inline std::string_view filled_cell(const Cells& row, std::size_t column,
                                                  std::string_view what) {
  if (column >= row.row().size() || row.row()[column].empty()) refuse_empty_cell(row, column, what);
  return row.row()[column];
}

}  // namespace dsfm::io
