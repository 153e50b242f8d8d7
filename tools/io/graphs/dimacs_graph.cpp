// The graphs of the DIMACS challenges: arcs in "p sp" files (*.gr), edges in "p edge" files
// (*.col), and the bare pairs of PACE's "p tw".
#include <fmt/core.h>

#include "io/base/limits.hpp"
#include "io/base/messages.hpp"
#include "io/graphs/ambiguities.hpp"
#include "io/graphs/edges.hpp"
#include "io/graphs/formats.hpp"
#include "io/text/scanner.hpp"

namespace dsfm::io {
namespace {

/// Moves past the first field of the next line that is no comment, and returns it in lower case.
/// It is empty at the end.
std::string next_line_kind(Scanner& scanner) {
  for (; scanner.seek_field(); scanner.skip_line()) {
    std::string kind = lower_case(scanner.field(""));
    if (kind[0] != 'c') return kind;
  }
  return "";
}

/// After the header's second word, which it returns. That is empty for any other file.
std::string dimacs_kind(Scanner& scanner) {
  if (next_line_kind(scanner) != "p" || !scanner.has_field()) return "";
  std::string kind = lower_case(scanner.field(""));
  return is_one_of(kind, {"sp", "edge", "edges", "col", "tw"}) ? kind : "";
}

}  // namespace

bool is_dimacs_graph(const Text& text) {
  Scanner scanner(text);
  return !dimacs_kind(scanner).empty() && scanner.has_field() && parse_integer(scanner.field(""));
}

NamedHypergraph read_dimacs_graph(const Text& text, const GraphOptions& options) {
  Scanner scanner(text);
  const std::string kind = dimacs_kind(scanner);
  if (kind.empty())
    throw FileError(text.name(), "there is no line \"p sp\" or \"p edge\" at its start");
  NamedHypergraph named;
  named.format = GraphFormat::dimacs;
  Hypergraph& graph = named.hypergraph;
  graph.nodes = static_cast<int>(scanner.integer("the number of nodes, in a file of this size,", 0,
                                                 limits::elements_in(scanner.bytes_left())));
  const std::int64_t promised = scanner.integer("the number of edges", 0, limits::pins / 2);
  scanner.end_line("the header");
  named.node_names = Names(1, graph.nodes);
  const auto node = [&] {
    return static_cast<Element>(scanner.integer("a node", 1, graph.nodes)) - 1;
  };

  for (std::string line; !(line = next_line_kind(scanner)).empty();
       scanner.end_line("the weight")) {
    if (line == "n") {
      named.node_weights.resize(graph.nodes, 1);
      const Element weighted = node();
      named.node_weights[weighted] = scanner.number("the node's weight");
      continue;
    }
    if (kind == "tw") {
      scanner.move_to(scanner.position() - line.size());
    } else if (line != (kind == "sp" ? "a" : "e")) {
      scanner.fail(fmt::format("a line here starts with c, n or {}, not {}",
                               kind == "sp" ? "a" : "e", in_quotes(line)));
    }
    Edge edge{node(), node(), 1};
    if (kind == "sp" || scanner.has_field())
      edge.weight = options.weight ? scanner.number("the weight") : scanner.weight("the weight");
    add_pair(graph, edge);
  }
  // Some files list each edge both ways, and some count it twice.
  const auto found = static_cast<std::int64_t>(graph.edges());
  const bool is_doubled = lists_both_ways(graph);
  if (found != promised &&
      (kind == "sp" || (is_doubled ? found != 2 * promised : 2 * found != promised))) {
    throw FileError(text.name(), fmt::format("the header promises {} edges, but the file has {}",
                                             promised, found));
  }
  if (kind == "sp") {
    direct_pairs(graph);
  } else if (found < promised) {
    notify(options.warn,
           fmt::format(
               "{}: the header promises {} edges; the file has half as many, and may be cut short",
               text.name(), promised));
  } else if (is_doubled && !options.simple && options.directed != true) {
    notify(options.warn, text.name() + ": every pair is listed both ways, and so counts twice",
           "simple");
  }
  return named;
}

}  // namespace dsfm::io
