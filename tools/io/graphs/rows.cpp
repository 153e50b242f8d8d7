// The two layouts in which each line is an edge, and the way to the others.
#include "io/graphs/rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "io/base/limits.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/graphs/ambiguities.hpp"
#include "io/graphs/dictionary.hpp"
#include "io/graphs/edges.hpp"
#include "io/graphs/ids.hpp"
#include "io/graphs/konect.hpp"
#include "io/text/records.hpp"
#include "platform/pages.hpp"

namespace dsfm::io {
namespace {

/// Room for the most edges that could fit. What goes unused is never touched.
void reserve_edges(Hypergraph& hypergraph, const Text& text) {
  const std::size_t edges = std::min<std::size_t>(text.content().size() / 4, limits::pins / 2);
  platform::reserve_in_huge_pages(hypergraph.starts, edges + 1);
  platform::reserve_in_huge_pages(hypergraph.weights, edges);
}

[[noreturn]] void refuse_fraction(const Sheet& sheet, std::string_view fraction, Content content) {
  const bool is_matrix = content == Content::hypergraph && is_square(sheet);
  sheet.rows.text().fail(
      fraction.data(),
      fmt::format("{} is read as an id, which cannot be a fraction", in_quotes(fraction)),
      is_matrix ? "format adjacency" : "columns");
}

NamedHypergraph read_lists(const Sheet& sheet, const Warn& warn, Content content) {
  const Text& text = sheet.rows.text();
  NamedHypergraph named;
  Hypergraph& lists = named.hypergraph;
  reserve_edges(lists, text);
  IdList ids(text);
  Records rows(text);
  rows.move_to(sheet.rows.position());
  bool all_end_in_numbers = true;
  while (rows.next()) {
    const auto fields = std::span(rows.fields()).subspan(sheet.has_index ? 1 : 0);
    for (const std::string_view field : fields) ids.add(field);
    all_end_in_numbers =
        all_end_in_numbers && fields.size() > 2 && holds_only_numbers(fields.back());
    lists.starts.push_back(ids.size());
  }
  if (!ids.fraction().empty() && (!ids.has_words() || all_end_in_numbers))
    refuse_fraction(sheet, ids.fraction(), content);
  lists.weights.assign(lists.edges(), 1.0);
  if (const auto [delimiter, ambiguous] = rows.punctuation();
      ambiguous != nullptr && ids.has_words()) {
    notify(warn,
           fmt::format("{}: it is ambiguous how to split this line; only {} is taken to separate "
                       "names. Use one separator, or put names in double quotes",
                       text.place(ambiguous), in_quotes({&delimiter, 1})));
  }
  ids.finish(named, warn);
  if (content == Content::hypergraph && lists.pins.size() == lists.edges()) {
    notify(warn, text.name() +
                     ": no edge has two pins; ids are separated by commas, semicolons or blanks");
  }
  if (!sheet.names.empty()) named.reading = sheet.has_index ? "a header and an index" : "a header";
  return named;
}

double weight_of_pair(const Cells& row, const Layout& layout, const Scanner& numbers) {
  if (!layout.weight || (layout.weight_is_optional && row[*layout.weight].empty())) return 1;
  const std::string_view cell = filled_cell(row, *layout.weight, "the weight");
  if (!layout.key) return numbers.to_weight("the weight", cell, "weight");
  std::optional<double> weight;
  for (Dictionary entries(row.text(), cell); entries.next();) {
    if (entries.key() == *layout.key)
      weight = numbers.to_weight("the weight", entries.value(), "weight");
  }
  if (!weight && !layout.weight_is_optional)
    row.fail(fmt::format("the dictionary has no key {}", in_quotes(*layout.key)));
  return weight ? *weight : absent_weight(*layout.key);
}

/// Lists of numbers with no header often mix tabs with spaces, or line columns up with several.
bool is_split_at_blanks(const Sheet& sheet, const GraphOptions& options) {
  const auto is_numbers = [](const Row& row) {
    return std::ranges::all_of(row, holds_only_numbers);
  };
  Cells first = sheet.rows;
  return !sheet.has_header() && options.columns.empty() && sheet.first == 0 && first.next() &&
         first.delimiter() == '\t' && std::ranges::all_of(sheet.sample, is_numbers);
}

/// Reads up to nine digits with no leading zero, and moves past them. Returns −1 for anything else.
int take_plain_number(const char*& at) {
  const char* const begin = at;
  unsigned number = 0;
  for (; *at >= '0' && *at <= '9'; ++at) number = number * 10 + static_cast<unsigned>(*at - '0');
  const auto digits = at - begin;
  return digits == 1 || (digits > 1 && digits <= 9 && *begin != '0') ? static_cast<int>(number)
                                                                     : -1;
}

/// Takes the lines from `line` on that are just two plain numbers and a weight, as nearly all of a
/// large file's are, in one pass over their characters. Returns the first line that is not.
const char* take_plain_lines(const Text& text, const char* line, char delimiter, IdList& ids,
                             Hypergraph& pairs) {
  const char* const end = text.content().data() + text.content().size();
  const auto separates = [delimiter](char c) {
    return c == delimiter || (delimiter == ' ' && c == '\t');
  };
  for (const char* at = line; at != end; line = ++at) {
    const int first = take_plain_number(at);
    if (first < 0 || !separates(*at)) break;
    const int second = take_plain_number(++at);
    if (second < 0 || !separates(*at)) break;
    const char* const cell = ++at;
    double weight = take_plain_number(at);
    if (*at == '.') {
      for (++at; *at >= '0' && *at <= '9';) ++at;
      weight = weight < 0 ? weight : parse_number({cell, at}).value_or(-1);
    }
    if (weight < 0 || *at != '\n') break;
    ids.add_number(first);
    ids.add_number(second);
    pairs.weights.push_back(weight);
    pairs.starts.push_back(ids.size());
  }
  return line;
}

NamedHypergraph read_pairs(const Sheet& sheet, const Layout& layout, const GraphOptions& options) {
  const Text& text = sheet.rows.text();
  Cells rows = sheet.rows;
  if (is_split_at_blanks(sheet, options)) rows.split_at_blanks();
  NamedHypergraph named;
  Hypergraph& pairs = named.hypergraph;
  reserve_edges(pairs, text);
  IdList ids(text);
  const bool is_plain =
      layout.first == 0 && layout.second == 1 && layout.weight == 2U && !layout.key;
  for (const Scanner numbers(text); rows.next();) {
    check_width(rows, layout.width);
    ids.add(filled_cell(rows, layout.first, "an end"));
    ids.add(filled_cell(rows, layout.second, "an end"));
    pairs.weights.push_back(weight_of_pair(rows, layout, numbers));
    pairs.starts.push_back(ids.size());
    if (is_plain && ids.takes_numbers())
      rows.move_to(take_plain_lines(text, rows.position(), rows.delimiter(), ids, pairs));
  }
  if (!ids.fraction().empty() && !ids.has_words() && sheet.names.empty())
    refuse_fraction(sheet, ids.fraction(), Content::hypergraph);
  ids.finish(named, options.warn);
  named.reading = describe_columns(sheet, layout);
  if (const auto konect = konect_header(sheet)) {
    if (konect->is_directed) direct_pairs(pairs);
    if (konect->is_bipartite) separate_columns(named, *konect, text);
  }
  return named;
}

NamedHypergraph read_layout(const Sheet& sheet, const Layout& layout, const GraphOptions& options,
                            Content content) {
  switch (layout.format) {
    case GraphFormat::graph:
      return read_pairs(sheet, layout, options);
    case GraphFormat::table:
      return read_boolean_table(sheet);
    case GraphFormat::edges:
      return read_lists(sheet, options.warn, content);
    default:
      return read_groups(sheet, layout, options);
  }
}

}  // namespace

NamedHypergraph read_rows(const Text& text, const GraphOptions& options, Content content) {
  const Sheet sheet = read_sheet(text, options);
  if (sheet.sample.empty()) {
    throw FileError(text.name(),
                    content == Content::sets ? "the file has no sets" : "the file has no edges");
  }
  const Layout layout = choose_layout(sheet, options, content);
  NamedHypergraph named = read_layout(sheet, layout, options, content);
  named.format = layout.format;
  if (options.format == GraphFormat::automatic && options.columns.empty())
    warn_of_shape(sheet, layout, content, options.warn);
  if (!layout.is_stated) warn_of_lists(sheet, named.hypergraph, content, options.warn);
  warn_of_comments(sheet, options.warn);
  const bool lists_pairs = layout.format == GraphFormat::graph || !layout.is_stated;
  if (lists_pairs && content == Content::hypergraph)
    warn_of_pairs(sheet, named.hypergraph, options);
  return named;
}

std::string place_of_edge(const Text& text, const GraphOptions& options, std::size_t edge) {
  Cells rows = read_sheet(text, options).rows;
  for (std::size_t row = 0; row <= edge; ++row) {
    if (!rows.next()) return text.name();
  }
  return text.place(rows.line().data());
}

}  // namespace dsfm::io
