// The layouts in which a column stands for a node: a table of 0 and 1, and an adjacency matrix.
#include <fmt/core.h>

#include <algorithm>
#include <span>
#include <vector>

#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/graphs/edges.hpp"
#include "io/graphs/ids.hpp"
#include "io/graphs/rows.hpp"
#include "io/text/scanner.hpp"

namespace dsfm::io {
namespace {

/// Throws FileError if the name is empty or not new.
void add_new_name(Names& names, const Text& text, std::string_view cell, std::string_view noun) {
  if (cell.empty()) text.fail(cell.data(), fmt::format("a {} has no name", noun));
  if (const int before = names.size(); names.add(name_in(text, cell)) < before)
    text.fail(cell.data(), fmt::format("two {}s have the name {}", noun, in_quotes(cell)));
}

/// Whether a matrix has names above it and beside it, which its size and its corner tell.
struct MatrixLayout {
  std::size_t size = 0;
  bool has_header = false;
  bool has_row_names = false;
};

MatrixLayout matrix_layout(const Text& text) {
  Cells rows(text);
  if (!rows.next()) throw FileError(text.name(), "the file has no rows");
  const Cells top = rows;
  const Cells second = rows.next() ? rows : top;
  std::size_t count = second.position() == top.position() ? 1 : 2;
  while (rows.next()) ++count;
  const std::size_t width = second.full_width();
  const auto is_word = [](std::string_view cell) {
    return !cell.empty() && !holds_only_numbers(cell) && !parse_number(cell) &&
           !parse_boolean(cell);
  };
  const bool has_corner =
      count == width && !second[0].empty() &&
      (top.full_width() + 1 == width ||
       (!parse_number(top[0]) && top[1] == second[0] && !parse_boolean(top[0])));
  const bool has_header =
      count > 1 && (has_corner || count == width + 1 || is_word(top.row().back()));
  const std::size_t size = count - (has_header ? 1 : 0);
  const bool has_row_names = has_corner || is_word(second[0]);
  if (const std::size_t columns = std::max(top.row().size(), width) - (has_row_names ? 1 : 0);
      columns < size || second.row().size() > size + (has_row_names ? 1 : 0)) {
    second.fail(fmt::format("an adjacency matrix is square, but this has {} rows and {} columns",
                            size, columns));
  }
  return {size, has_header, has_row_names};
}

/// Keeps one of each two entries that mirror each other. Returns false, and changes nothing, unless
/// the matrix is symmetric. The entries are in the order of the rows.
bool fold_symmetric(std::vector<Edge>& entries) {
  const auto cell_of = [](const Edge& entry) { return std::pair(entry.from, entry.to); };
  const bool is_symmetric = std::ranges::all_of(entries, [&](const Edge& entry) {
    const auto mirror =
        std::ranges::lower_bound(entries, std::pair(entry.to, entry.from), {}, cell_of);
    return mirror != entries.end() && mirror->from == entry.to && mirror->to == entry.from &&
           mirror->weight == entry.weight;
  });
  if (is_symmetric) std::erase_if(entries, [](const Edge& entry) { return entry.from > entry.to; });
  return is_symmetric;
}

void read_matrix_row(const Cells& row, const MatrixLayout& matrix, int node, bool ignores_weights,
                     std::vector<Edge>& entries) {
  const std::size_t first = matrix.has_row_names ? 1 : 0;
  if (row.full_width() < first + matrix.size || row.row().size() > first + matrix.size) {
    row.fail(fmt::format("the matrix has {} rows, but this one has {} entries", matrix.size,
                         row.full_width() - first));
  }
  const Scanner numbers(row.text());
  for (std::size_t column = first; column < row.row().size(); ++column) {
    const std::string_view cell = row[column];
    const auto boolean = cell.empty() ? false : parse_boolean(cell);
    const double weight = boolean ? static_cast<double>(*boolean)
                          : ignores_weights && parse_number(cell)
                              ? 1
                              : numbers.to_weight("an entry", cell, "weight");
    if (weight != 0) entries.push_back({node, static_cast<int>(column - first), weight});
  }
}

/// Before it may be a column that names the rows.
std::size_t first_member_column(const Sheet& sheet) {
  if (const auto first = first_boolean_column(sheet)) return *first;
  if (sheet.has_header() && sheet.first > 0) return sheet.first;
  const auto has_name = [](const Row& row) { return !row[0].empty() && !parse_boolean(row[0]); };
  return std::ranges::all_of(sheet.sample, has_name) ? 1 : 0;
}

/// `columns` has each node's.
void read_boolean_row(const Cells& row, std::span<const std::size_t> columns, Hypergraph& table) {
  // Between blanks, a cell that is left out moves the later ones.
  if (row.delimiter() == ' ' && !columns.empty() && row.full_width() <= columns.back())
    refuse_empty_cell(row, columns.back(), "a cell");
  for (std::size_t node = 0; node < columns.size() && columns[node] < row.row().size(); ++node) {
    const std::string_view cell = row[columns[node]];
    const auto boolean = cell.empty() ? false : parse_boolean(cell);
    if (!boolean)
      row.fail(fmt::format("a cell must be 0, 1, True or False, not {}", in_quotes(cell)));
    if (*boolean) table.pins.push_back(static_cast<int>(node));
  }
  table.starts.push_back(table.pins.size());
  table.weights.push_back(1);
}

}  // namespace

NamedHypergraph read_boolean_table(const Sheet& sheet) {
  const Text& text = sheet.rows.text();
  const bool has_header = sheet.has_header();
  const std::size_t first = first_member_column(sheet);
  const bool names_rows =
      first > 0 && first <= sheet.sample[0].size() && !sheet.sample[0][first - 1].empty();
  Cells rows = sheet.rows;
  Cells top = rows;
  top.next();
  const std::size_t width = has_header ? sheet.names.size() : top.full_width();

  NamedHypergraph named;
  std::vector<std::size_t> columns;
  for (std::size_t column = first; column < width; ++column) {
    if (sheet.notes.contains(column)) continue;
    columns.push_back(column);
    if (has_header) add_new_name(named.node_names, text, sheet.names[column], "column");
  }
  Hypergraph& table = named.hypergraph;
  table.nodes = static_cast<int>(columns.size());
  if (!has_header) named.node_names = Names(1, table.nodes);
  while (rows.next()) {
    check_width(rows, width);
    if (names_rows) add_new_name(named.edge_names, text, rows[first - 1], "row");
    read_boolean_row(rows, columns, table);
  }
  if (names_rows) named.reading = "the first column names the rows";
  return named;
}

NamedHypergraph read_adjacency(const Text& text, bool ignores_weights) {
  const MatrixLayout matrix = matrix_layout(text);
  const auto nodes = static_cast<int>(matrix.size);
  NamedHypergraph named{{nodes},
                        matrix.has_header || matrix.has_row_names ? Names() : Names(1, nodes)};
  Names& names = named.node_names;
  Cells rows(text);
  if (matrix.has_header) {
    rows.next();
    const std::size_t count = rows.row().size();
    if (count != matrix.size && (count != matrix.size + 1 || !matrix.has_row_names))
      rows.fail(fmt::format("the matrix has {} rows, but its header has {} cells", nodes, count));
    for (const std::string_view cell : std::span(rows.row()).last(matrix.size))
      add_new_name(names, text, cell, "column");
  }
  std::vector<Edge> entries;
  for (int node = 0; rows.next(); ++node) {
    if (matrix.has_row_names && !matrix.has_header) add_new_name(names, text, rows[0], "row");
    if (matrix.has_row_names && lower_case(names[node]) != lower_case(name_in(text, rows[0]))) {
      rows.fail(fmt::format("row {} is {}, but column {} is {}", node + 1, in_quotes(rows[0]),
                            node + 1, in_quotes(names[node])));
    }
    read_matrix_row(rows, matrix, node, ignores_weights, entries);
  }
  const bool is_symmetric = fold_symmetric(entries);
  for (const Edge& entry : entries) add_pair(named.hypergraph, entry);
  if (!is_symmetric) direct_pairs(named.hypergraph);
  named.format = GraphFormat::adjacency;
  return named;
}

}  // namespace dsfm::io
