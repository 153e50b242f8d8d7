#include "io/graphs/graph_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "io/base/limits.hpp"
#include "io/base/messages.hpp"
#include "io/graphs/ambiguities.hpp"
#include "io/graphs/edges.hpp"
#include "io/graphs/formats.hpp"
#include "io/graphs/konect.hpp"
#include "io/graphs/rows.hpp"

namespace dsfm::io {
namespace {

void require(bool holds, const std::string& message) {
  if (!holds) throw std::invalid_argument(message);
}

bool has_columns(GraphFormat format) {
  using enum GraphFormat;
  return format == graph || format == incidence || format == named || format == graphml;
}

void check_graph_options(const GraphOptions& options) {
  const bool is_open = options.format == GraphFormat::automatic;
  require(
      !options.weighted || is_open || options.format == GraphFormat::graph,
      fmt::format("a weighted list has the format graph, and not {}", to_string(options.format)));
  require(options.columns.empty() || options.columns.size() == 2 || options.columns.size() == 3,
          fmt::format("expected two or three columns, found {}", options.columns.size()));
  require(options.columns.empty() || is_open || has_columns(options.format),
          fmt::format("the format {} has no columns to pick", to_string(options.format)));
  const double weight = options.weight.value_or(1);
  require(weight >= 0 && (weight <= limits::number || std::isinf(weight)),
          fmt::format("the weight must be from 0 to {}, or infinite", limits::number));
}

NamedHypergraph read_json(const Text& text, const GraphOptions& options) {
  const JsonDocument document(text);
  const JsonValue root = document.root();
  const bool is_open = options.format == GraphFormat::automatic;
  if (is_open ? root.find("edge-dict").has_value() : options.format == GraphFormat::xgi)
    return read_xgi(root, options.weight.has_value());
  if (is_open && !root.find("incidences") && (root.find("links") || root.find("multigraph")))
    root.fail("this is node-link JSON, which dsfm does not read; export GraphML instead");
  NamedHypergraph named = read_hif(root, text.name(), options);
  named.format = GraphFormat::hif;
  return named;
}

std::optional<NamedHypergraph> try_reading(NamedHypergraph (*read)(const Text&),
                                           const Text& text) try {
  return read(text);
} catch (const FileError&) {
  return std::nullopt;
}

NamedHypergraph read_named_metis(const Text& text) try {
  return read_metis(text);
} catch (const FileError& error) {
  throw FileError(error.what(), "its name marks the file as METIS", "format");
}

/// METIS and hMETIS do not name themselves, but their first line counts the rest. METIS also lists
/// each edge at both ends, which no other file does by chance.
std::optional<NamedHypergraph> read_counted(const Text& text, const GraphOptions& options) {
  const auto nodes = metis_nodes(text);
  if (text.extension() == ".graph" && !is_even_list(text, nodes.value_or(0) + 2))
    return read_named_metis(text);
  if (options.weighted || !options.columns.empty()) return std::nullopt;
  auto graph = nodes ? try_reading(read_metis, text) : std::nullopt;
  const auto is_plain = [&](const Hypergraph& found) {
    return found.edges() > 0 &&
           (std::cmp_not_equal(found.edges(), found.nodes) || text.extension() == ".metis");
  };
  if (graph && is_plain(graph->hypergraph)) return graph;
  const bool lists_pairs = options.directed == true || options.simple;
  auto hypergraph = lists_pairs ? std::nullopt : try_reading(read_hmetis, text);
  if (!hypergraph) return graph && graph->hypergraph.edges() > 0 ? graph : std::nullopt;
  if (const Sheet sheet = read_sheet(text, options); konect_header(sheet) || !sheet.names.empty())
    return std::nullopt;
  notify(options.warn,
         fmt::format("{}: read as hMETIS{}, since its first line counts the rest", text.name(),
                     graph ? " and not as METIS" : ""),
         "format");
  return hypergraph;
}

/// What a file's first characters or its name say. `automatic` if they say nothing.
GraphFormat marked_format(const Text& text) {
  if (text.is_xml()) return GraphFormat::graphml;
  if (is_matrix_market(text)) return GraphFormat::matrix_market;
  if (is_dimacs_graph(text)) return GraphFormat::dimacs;
  refuse_other_formats(text);
  const bool is_hmetis = text.extension() == ".hgr" || text.extension() == ".hmetis";
  return is_hmetis ? GraphFormat::hmetis : GraphFormat::automatic;
}

NamedHypergraph read_format(const Text& text, const GraphOptions& options) {
  using enum GraphFormat;
  const bool is_open = options.format == automatic;
  if (options.format == hif || options.format == xgi) return read_json(text, options);
  const GraphFormat format = is_open ? marked_format(text) : options.format;
  if (is_open && text.is_json()) return read_json(text, options);
  switch (format) {
    case hmetis:
      return read_hmetis(text);
    case metis:
      return read_metis(text);
    case matrix_market:
      return read_matrix_market(text, options.weight.has_value());
    case graphml:
      return read_graphml(text, options);
    case dimacs:
      return read_dimacs_graph(text, options);
    case adjacency:
      return read_adjacency(text, options.weight.has_value());
    default:
      if (auto counted = is_open ? read_counted(text, options) : std::nullopt)
        return std::move(*counted);
      return read_rows(text, options, Content::hypergraph);
  }
}

/// Calls read(options), and gives its warnings at the end. If some name an option, only the first
/// of those is given, since that option changes the reading that the others are about.
template <class Read>
NamedHypergraph read_then_warn(const Text& text, GraphOptions options, const Read& read) {
  std::vector<Warning> warnings;
  const Warn warn =
      std::exchange(options.warn, [&](const Warning& own) { warnings.push_back(own); });
  NamedHypergraph named = read(options);
  if (!warn) return named;
  const auto ambiguity =
      std::ranges::find_if(warnings, [](const Warning& w) { return !w.option.empty(); });
  if (ambiguity != warnings.end()) warnings = {*ambiguity};
  for (const Warning& warning : warnings) warn(warning);
  check_spellings(named.node_names,
                  {[&](const Warning& own) { notify(warn, text.name() + ": " + own.message); }});
  return named;
}

/// A reader leaves in `reading` what only it knows.
std::string describe_reading(const NamedHypergraph& named, const GraphOptions& options) {
  const Hypergraph& hypergraph = named.hypergraph;
  std::string reading(to_string(named.format));
  reading += options.weight            ? fmt::format(", every weight {}", *options.weight)
             : has_weights(hypergraph) ? ", weighted"
                                       : ", unweighted";
  reading += hypergraph.roles.empty() ? ", undirected" : ", directed";
  if (options.simple) reading += ", simple";
  std::size_t widest = 0;
  for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge)
    widest = std::max(widest, hypergraph.pins_of(edge).size());
  if (widest > 2) reading += fmt::format(", up to {} nodes in an edge", widest);
  return named.reading.empty() ? reading : reading + "; " + named.reading;
}

void refuse_as_sets(const Text& text, const Warn& warn) {
  if (text.is_json()) throw FileError(text.name(), "this is JSON; expected one set on each line");
  const GraphFormat format = marked_format(text);
  if (format == GraphFormat::dimacs)
    throw FileError(text.name(), "this is a DIMACS graph; expected one set on each line");
  if (format == GraphFormat::graphml || format == GraphFormat::matrix_market) {
    throw FileError(text.name(), fmt::format("this is {}; expected one set on each line",
                                             text.is_xml() ? "XML" : "a Matrix Market file"));
  }
  if (format == GraphFormat::hmetis || text.extension() == ".graph")
    notify(warn, text.name() + ": every line is read as a set, even a header of counts", "format");
}

}  // namespace

std::string_view to_string(GraphFormat format) {
  constexpr std::array names = {"auto",          "hmetis",  "edges", "hif",       "graph",
                                "incidence",     "named",   "table", "adjacency", "metis",
                                "matrix-market", "graphml", "xgi",   "dimacs"};
  return names.at(static_cast<std::size_t>(format));
}

NamedHypergraph parse_hypergraph(const Text& text, const GraphOptions& options) {
  check_graph_options(options);
  return read_then_warn(text, options, [&](const GraphOptions& own) {
    NamedHypergraph named = read_format(text, own);
    if (!options.columns.empty() && !has_columns(named.format)) {
      throw FileError(text.name(),
                      fmt::format("the format {} has no columns to pick", to_string(named.format)));
    }
    apply_edge_options(named, text, own);
    named.reading = describe_reading(named, options);
    return named;
  });
}

NamedHypergraph read_hypergraph(const std::string& path, const GraphOptions& options) {
  return parse_hypergraph(read_text(path, {options.encoding, options.warn}), options);
}

NamedLists parse_sets(const Text& text, const GraphOptions& options) {
  using enum GraphFormat;
  check_graph_options(options);
  const GraphFormat format = options.format;
  require(format == automatic || format == edges || format == incidence || format == named ||
              format == table,
          fmt::format("sets are not read in the format {}", to_string(format)));
  require(!options.weighted && !options.weight && options.columns.size() < 3 && !options.directed &&
              !options.simple,
          "sets have two columns, and no weights or directions");
  NamedHypergraph sets = read_then_warn(text, options, [&](const GraphOptions& own) {
    if (format == automatic) refuse_as_sets(text, own.warn);
    return read_rows(text, own, Content::sets);
  });
  const auto count = static_cast<int>(sets.hypergraph.edges());
  return {{std::move(sets.hypergraph.starts), std::move(sets.hypergraph.pins)},
          std::move(sets.node_names),
          sets.edge_names.size() > 0 ? std::move(sets.edge_names) : Names(1, count),
          std::string(to_string(sets.format)) + (sets.reading.empty() ? "" : "; " + sets.reading)};
}

NamedLists read_sets(const std::string& path, const GraphOptions& options) {
  return parse_sets(read_text(path, {options.encoding, options.warn}), options);
}

}  // namespace dsfm::io
