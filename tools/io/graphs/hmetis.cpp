// hMETIS: a header "edges nodes [code]", a line of pins for each edge, counted from 1, and then
// perhaps a weight for each node. A code ending in 1 puts a weight first on each edge's line; 10
// and 11 announce the node weights.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "io/base/limits.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/graphs/edges.hpp"
#include "io/graphs/formats.hpp"
#include "io/text/scanner.hpp"
#include "platform/pages.hpp"

namespace dsfm::io {
namespace {

struct Header {
  const char* place = nullptr;
  std::int64_t edges = 0;
  std::int64_t nodes = 0;
  bool edge_weights = false;
  bool node_weights = false;
};

Header read_header(Scanner& scanner) {
  Header header;
  scanner.seek_field();
  header.place = scanner.position();
  header.edges = scanner.integer("the number of edges", 0, limits::pins);
  header.nodes = scanner.integer("the number of nodes, in a file of this size,", 0,
                                 limits::elements_in(scanner.bytes_left()));
  if (scanner.has_field()) {
    const std::string_view spelled = scanner.field("the format code");
    const std::int64_t code = parse_integer(spelled).value_or(-1);
    if (code != 0 && code != 1 && code != 10 && code != 11) {
      scanner.fail(
          fmt::format("the format code must be 0, 1, 10 or 11, not {}", in_quotes(spelled)));
    }
    header.edge_weights = code % 10 == 1;
    header.node_weights = code >= 10;
  }
  scanner.end_line("the header");
  return header;
}

/// How many blank lines stand for edges with no pins: as many as the file is short of the lines
/// that its header promises. Only a blank line among the edges can be one; a later one could be a
/// missing node weight.
std::int64_t count_empty_edges(const Text& text, Scanner scanner, const Header& header) {
  std::int64_t filled = 0;
  std::int64_t blank = 0;
  std::int64_t blank_among_edges = 0;
  for (; !scanner.finished(); scanner.skip_line()) {
    if (scanner.has_field()) {
      ++filled;
    } else if (!scanner.at_comment()) {
      ++blank;
      blank_among_edges += filled + blank <= header.edges ? 1 : 0;
    }
  }
  const std::int64_t missing = header.edges + (header.node_weights ? header.nodes : 0) - filled;
  const std::string promise = fmt::format(
      "the header promises {} edges{}, but {} lines follow it", header.edges,
      header.node_weights ? fmt::format(" and {} node weights", header.nodes) : "", filled);
  if (missing < 0 || missing > blank_among_edges || (missing > 0 && header.edge_weights)) {
    text.fail(header.place, promise);
  }
  if (missing > 0 && missing < blank_among_edges) {
    text.fail(header.place,
              fmt::format("{}; it is ambiguous whether any of the {} blank lines is an empty edge",
                          promise, blank));
  }
  return missing;
}

bool is_hmetis_weight(double weight) { return weight >= 0 && weight == std::floor(weight); }

bool count_from_one(const Names& names) {
  for (int i = 0; i < names.size(); ++i) {
    if (names[i] != std::to_string(i + 1)) return false;
  }
  return true;
}

void check_hmetis_holds(const NamedHypergraph& named, const Warn& warn) {
  const Hypergraph& hypergraph = named.hypergraph;
  if (!hypergraph.roles.empty()) throw std::invalid_argument("hMETIS has no directed edges");
  std::size_t empty_edges = 0;
  for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
    if (hypergraph.pins_of(edge).empty()) {
      ++empty_edges;
    } else if (!is_hmetis_weight(hypergraph.weight_of(edge))) {
      throw std::invalid_argument(fmt::format(
          "hMETIS has only whole weights, but edge {} has {}; scale the weights, or write HIF",
          name_or_number(named.edge_names, edge), hypergraph.weight_of(edge)));
    }
  }
  if (!count_from_one(named.node_names))
    notify(warn, "hMETIS has no names: the nodes are numbered from 1, in their order");
  if (!count_from_one(named.edge_names))
    notify(warn, "hMETIS has no names: the edges' ids are left out");
  if (empty_edges > 0)
    notify(warn, fmt::format("hMETIS has no empty edges: {} left out", empty_edges));
  const auto is_wide = [](double weight) { return weight > INT32_MAX; };
  if (std::ranges::any_of(hypergraph.weights, is_wide) ||
      std::ranges::any_of(named.node_weights, is_wide)) {
    notify(warn, fmt::format("a weight is over {}, which other readers of hMETIS may not take",
                             INT32_MAX));
  }
}

/// Empty if there are none to write.
std::string node_weight_lines(const std::vector<double>& weights, const Warn& warn) {
  std::string lines;
  for (const double weight : weights) {
    if (!is_hmetis_weight(weight)) {
      notify(warn, fmt::format("hMETIS has no weight such as {}: the nodes' weights are left out",
                               weight));
      return "";
    }
    lines += fmt::format("{:.0f}\n", weight + 0.0);
  }
  return lines;
}

}  // namespace

NamedHypergraph read_hmetis(const Text& text) {
  Scanner scanner(text);
  const Header header = read_header(scanner);
  const std::int64_t edges = header.edges - count_empty_edges(text, scanner, header);

  const auto nodes = static_cast<int>(header.nodes);
  NamedHypergraph named{{nodes}, Names(1, nodes)};
  named.format = GraphFormat::hmetis;
  Hypergraph& hypergraph = named.hypergraph;
  platform::reserve_in_huge_pages(hypergraph.starts, edges + 1);
  platform::reserve_in_huge_pages(hypergraph.weights, edges);
  // Room for the most pins that could fit. What goes unused is never touched.
  platform::reserve_in_huge_pages(hypergraph.pins,
                                  std::min<std::size_t>(scanner.bytes_left() / 2, limits::pins));
  for (std::int64_t edge = 0; edge < edges; ++edge) {
    scanner.seek_field();
    hypergraph.weights.push_back(header.edge_weights ? scanner.weight("the edge's weight") : 1);
    while (scanner.has_field()) {
      hypergraph.pins.push_back(static_cast<int>(scanner.integer("a pin", 1, header.nodes)) - 1);
    }
    if (std::ssize(hypergraph.pins) > limits::pins) {
      scanner.fail(fmt::format("more pins than the limit of {}", limits::pins));
    }
    hypergraph.starts.push_back(hypergraph.pins.size());
    scanner.skip_line();
  }
  while (scanner.seek_field()) {
    named.node_weights.push_back(scanner.number("a node's weight"));
    scanner.end_line("a node's weight");
  }
  return named;
}

std::string format_hmetis(const NamedHypergraph& named, const Warn& warn) {
  check_hmetis_holds(named, warn);
  const Hypergraph& hypergraph = named.hypergraph;
  const bool weighted = has_weights(hypergraph);
  std::string lines;
  std::size_t count = 0;
  for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
    if (hypergraph.pins_of(edge).empty()) continue;
    if (weighted) lines += fmt::format("{:.0f} ", hypergraph.weight_of(edge) + 0.0);
    for (const int pin : hypergraph.pins_of(edge)) lines += std::to_string(pin + 1) + ' ';
    lines.back() = '\n';
    ++count;
  }
  const std::string node_lines = node_weight_lines(named.node_weights, warn);
  const int code = (node_lines.empty() ? 0 : 10) + (weighted ? 1 : 0);
  return fmt::format("{} {}{}\n{}{}", count, hypergraph.nodes,
                     code > 0 ? fmt::format(" {}", code) : "", lines, node_lines);
}

}  // namespace dsfm::io
