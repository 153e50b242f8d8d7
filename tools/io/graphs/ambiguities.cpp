#include "io/graphs/ambiguities.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/graphs/konect.hpp"
#include "io/graphs/rows.hpp"

namespace dsfm::io {
namespace {

bool has_even_rows(const Sheet& sheet) {
  return std::ranges::all_of(sheet.sample,
                             [&](const Row& row) { return row.size() == sheet.sample[0].size(); });
}

/// Whether the first line is up to three numbers, of which one is the number of the other lines
/// and one is at least every id on them. Or it could be an hMETIS header over a file cut short.
bool first_line_counts(const Sheet& sheet) {
  const Row& top = sheet.sample[0];
  if (!sheet.names.empty() || sheet.sample.size() < 3 || top.size() > 3) return false;
  std::vector<std::int64_t> counts;
  for (const std::string_view cell : top) counts.push_back(parse_integer(cell).value_or(-1));
  const bool is_weighted = counts.size() == 3 && (counts[2] == 1 || counts[2] == 11);
  const std::int64_t bound = std::max(counts[0], counts[counts.size() > 1 ? 1 : 0]);
  std::int64_t lines = 0;
  std::int64_t highest = 0;
  bool is_ragged = false;
  Cells rows = sheet.rows;
  for (rows.next(); rows.next(); ++lines) {
    const std::size_t first = is_weighted && rows.row().size() > 2 ? 1 : 0;
    highest = std::max({highest, parse_integer(rows[first]).value_or(INT64_MAX),
                        parse_integer(rows[first + 1]).value_or(0)});
    if (highest > bound) return false;
    is_ragged = is_ragged || rows.row().size() != sheet.sample[1].size();
  }
  if (counts.size() == 1) return !is_ragged && sheet.sample[1].size() > 1;
  if (counts.size() == 3 && counts[0] == counts[1] && counts[2] == lines) return true;
  if (counts.size() == 2 && counts[1] == lines && counts[0] >= highest) return true;
  const bool is_short = counts[0] >= lines && rows.delimiter() != ',';
  return counts[1] >= highest && (counts.size() == 2 || is_weighted) && is_short &&
         (is_ragged || counts[0] == lines);
}

/// Whether the last field of each row is unlike the first: a number after names, a word after
/// numbers, or a timestamp.
bool ends_in_no_id(const Sheet& sheet) {
  constexpr double least_timestamp = 1e8;  // The Unix time of March 1973.
  const bool is_even = has_even_rows(sheet);
  return std::ranges::all_of(sheet.sample, [&](const Row& row) {
    if (row.size() < sheet.first + 3) return false;
    const auto last = parse_number(row.back());
    const auto first = parse_number(row[sheet.first]);
    return last ? !first || (*last >= least_timestamp && *first < least_timestamp)
                : first && is_even;
  });
}

bool says_directed(std::string_view text) {
  const std::string lower = lower_case(text);
  for (std::size_t at = 0; (at = lower.find("directed", at)) != std::string::npos; ++at) {
    const std::string_view before = std::string_view(lower).substr(0, at);
    const std::string_view after = std::string_view(lower).substr(
        std::min(lower.find_first_not_of(":= ", at + 8), lower.size()));
    const bool starts_word = before.empty() || before.back() < 'a' || before.back() > 'z';
    if (starts_word && !before.ends_with("not ") && !before.ends_with('-') &&
        !after.starts_with("false") && !after.starts_with("no") && !after.starts_with('0'))
      return true;
  }
  return false;
}

/// A comment, or a cell of Gephi's column "Type". Null if there is none.
const char* mention_of_directions(const Sheet& sheet) {
  const auto comment = std::ranges::find_if(sheet.comments, says_directed);
  if (comment != sheet.comments.end()) return comment->data();
  const auto type = find_column(sheet.names, "type");
  for (const Row& row : sheet.sample) {
    if (type && *type < row.size() && says_directed(row[*type])) return row[*type].data();
  }
  return nullptr;
}

std::uint64_t mix_bits(std::uint64_t bits) {
  bits = (bits ^ (bits >> 31U)) * 0x9E3779B97F4A7C15U;
  bits = (bits ^ (bits >> 29U)) * 0xBF58476D1CE4E5B9U;
  return bits ^ (bits >> 32U);
}

struct Reversals {
  bool of_ends = false;
  bool with_weights = false;
};

/// Whether each pair is there as often one way as the other. Hashes that cancel tell it in one
/// pass.
Reversals reversals_of(const Hypergraph& pairs) {
  std::int64_t imbalance = 0;
  for (std::size_t at = 0; at < pairs.pins.size(); at += 2)
    imbalance += pairs.pins[at] - pairs.pins[at + 1];
  if (imbalance != 0) return {};
  std::uint64_t ends = 0;
  std::uint64_t weights = 0;
  bool any = false;
  for (std::size_t edge = 0; edge < pairs.edges(); ++edge) {
    const auto pins = pairs.pins_of(edge);
    if (pins[0] == pins[1]) continue;
    const auto [low, high] = std::minmax(pins[0], pins[1]);
    const std::uint64_t hash = mix_bits(static_cast<std::uint64_t>(low) << 32U | high);
    const std::uint64_t sign = pins[0] < pins[1] ? 1 : UINT64_MAX;
    ends += sign * hash;
    weights += sign * mix_bits(hash + std::bit_cast<std::uint64_t>(pairs.weights[edge]));
    any = true;
  }
  return {any && ends == 0, any && weights == 0};
}

bool all_have_size(const Hypergraph& lists, std::size_t size) {
  return std::ranges::all_of(lists.starts,
                             [size, next = std::size_t{0}](std::size_t start) mutable {
                               return start == std::exchange(next, next + size);
                             });
}

}  // namespace

bool lists_both_ways(const Hypergraph& pairs) { return reversals_of(pairs).with_weights; }

bool is_square(const Sheet& sheet) {
  const std::size_t width = sheet.widest();
  // Only a wide matrix has room for a row of numbers as its header.
  if (width < 2 || sheet.sample.size() > width + (width > 3 ? 1 : 0)) return false;
  try {
    const Hypergraph matrix = read_adjacency(sheet.rows.text(), false).hypergraph;
    bool has_loop = false;
    for (std::size_t edge = 0; edge < matrix.edges(); ++edge)
      has_loop = has_loop || matrix.pins_of(edge)[0] == matrix.pins_of(edge)[1];
    return matrix.nodes > 1 &&
           (!has_loop || std::ranges::count(matrix.weights, 1) == std::ssize(matrix.weights));
  } catch (const FileError&) {
    return false;
  }
}

bool is_even_list(const Text& text, std::int64_t least_lines) {
  Cells rows(text);
  if (!rows.next()) return false;
  const std::size_t width = rows.row().size();
  std::int64_t lines = 1;
  for (; rows.next(); ++lines) {
    if (rows.row().size() != width) return false;
  }
  return lines > least_lines;
}

void warn_of_shape(const Sheet& sheet, const Layout& layout, Content content, const Warn& warn) {
  const Text& text = sheet.rows.text();
  const bool is_table = layout.format == GraphFormat::table;
  const bool is_plain = layout.format == GraphFormat::edges && !layout.is_stated;
  if ((is_table || is_plain) && content == Content::hypergraph && is_square(sheet)) {
    notify(warn,
           text.name() + ": each row is read as an edge, but the rows may be an adjacency matrix",
           "format adjacency", is_table ? "format table" : "format edges");
  }
  if (is_plain && sheet.sample[0].size() > sheet.first + 2 && has_even_rows(sheet) &&
      holds_booleans(sheet, sheet.first)) {
    notify(warn, text.name() + ": 0 and 1 are read as ids, but each column may stand for a member",
           "format table", "format edges");
  }
  if ((is_plain || layout.format == GraphFormat::graph) && content == Content::hypergraph &&
      !konect_header(sheet) && first_line_counts(sheet)) {
    notify(warn,
           text.place(sheet.sample[0][0].data()) +
               ": this line is read as an edge; if it counts the nodes and the edges, then remove "
               "it, or mend the file that it heads",
           "format");
  }
}

void warn_of_lists(const Sheet& sheet, const Hypergraph& lists, Content content, const Warn& warn) {
  const Text& text = sheet.rows.text();
  if (content == Content::hypergraph && all_have_size(lists, 3) &&
      is_number_column(sheet, sheet.first + 2)) {
    notify(warn,
           text.name() +
               ": each line is read as an edge of three nodes, but the third may be a weight",
           "weighted", "format edges");
  }
  if (!sheet.possible_header.empty()) {
    notify(warn,
           fmt::format("{}: {} is read as ids, like every other line, but may be a header",
                       text.place(sheet.possible_header.data()), in_quotes(sheet.possible_header)),
           "columns", "format edges");
  }
  const auto is_number = [](std::string_view name) { return name.empty() || is_numeric(name); };
  if (!std::ranges::all_of(sheet.names, is_number)) {
    notify(warn,
           fmt::format("{}: the header {} does not say what the columns are, so each line is read "
                       "as one list of ids",
                       text.place(sheet.header.data()), in_quotes(sheet.header)),
           sheet.names.size() == sheet.first + 2 ? "format incidence" : "columns", "format edges");
  }
  const auto has_arrow = [](const Row& row) {
    return row.size() == 3 && is_one_of(row[1], {"->", "--", "<->", "-", "=>", "pp", "pd"});
  };
  if (std::ranges::all_of(sheet.sample, has_arrow)) {
    notify(warn,
           fmt::format("{}: {} is read as an id, but may stand between two ends", text.name(),
                       in_quotes(sheet.sample[0][1])),
           "columns 1,3", "format edges");
  }
  if (ends_in_no_id(sheet)) {
    notify(warn, text.name() + ": the field that ends each line is read as an id, but may be none",
           "columns", "format edges");
  }
}

void warn_of_comments(const Sheet& sheet, const Warn& warn) {
  Cells first = sheet.rows;
  const bool has_header = sheet.has_header();
  if (!has_header && (!first.next() || std::ranges::all_of(first.row(), holds_only_numbers)))
    return;
  const Text& text = first.text();
  const char delimiter = first.delimiter();
  const std::size_t width = has_header ? sheet.names.size() : first.full_width();
  const char* const start = has_header ? first.position() - 1 : first.line().data();
  const std::string_view body(start, &text.content().back() + 1);
  for (std::size_t at = 0; (at = body.find('#', at + 1)) != std::string_view::npos;) {
    const char next = body[at + 1];
    if (is_blank(next) || next == '#' || next == '\n' || is_numeric({&next, 1})) continue;
    // It is likelier a name if the line has just the right cells with it.
    const std::size_t begin = body.rfind('\n', at) + 1;
    const std::string_view line = trimmed(body.substr(begin, body.find('\n', at) - begin));
    const bool is_passed_over = at == begin || (!has_header && is_blank(body[at - 1]));
    const std::size_t cells = std::ranges::count(line, delimiter) + 1;
    if (is_passed_over && (delimiter == ' ' ? cells == std::max<std::size_t>(width, 2)
                                            : cells >= width && (at == begin || cells == width))) {
      return notify(
          warn,
          fmt::format(
              "{}: {} is passed over as a comment; put a name that starts with # in double quotes",
              text.place(line.data()), at == begin ? "this line" : "the end of this line"));
    }
    at = body.find('\n', at);
  }
}

void warn_of_pairs(const Sheet& sheet, const Hypergraph& pairs, const GraphOptions& options) {
  if (options.directed == true || !pairs.roles.empty() || !all_have_size(pairs, 2)) return;
  const Text& text = sheet.rows.text();
  const Reversals reversals = reversals_of(pairs);
  const char* const mention = options.directed ? nullptr : mention_of_directions(sheet);
  if (reversals.with_weights && !options.simple) {
    notify(options.warn, text.name() + ": every pair is listed both ways, and so counts twice",
           "simple", mention != nullptr ? "directed" : "");
  } else if (mention != nullptr && !reversals.with_weights) {
    notify(options.warn,
           text.place(mention) + ": the edges are read as undirected, but may be arcs", "directed",
           "undirected");
  } else if (reversals.of_ends && !reversals.with_weights && !options.directed) {
    notify(
        options.warn,
        text.name() + ": every pair is listed both ways, with other weights, so these may be arcs",
        "directed", "undirected");
  }
}

}  // namespace dsfm::io
