#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/base/words.hpp"
#include "io/files/output_file.hpp"
#include "io/graphs/edges.hpp"
#include "io/graphs/formats.hpp"
#include "io/graphs/graph_files.hpp"

namespace dsfm::io {
namespace {

void check_named_hypergraph(const NamedHypergraph& named) {
  validate(named.hypergraph);
  const auto none_or_all = [](std::size_t count, std::size_t all, std::string_view what) {
    if (count != 0 && count != all)
      throw std::invalid_argument(
          fmt::format("expected {} {} or none, found {}", all, what, count));
  };
  none_or_all(named.node_names.size(), named.hypergraph.nodes, "names of nodes");
  none_or_all(named.edge_names.size(), named.hypergraph.edges(), "names of edges");
  none_or_all(named.node_weights.size(), named.hypergraph.nodes, "weights of nodes");
  if (!std::ranges::all_of(named.node_weights, [](double weight) { return std::isfinite(weight); }))
    throw std::invalid_argument("a node's weight is not finite");
}

/// In double quotes if a reader would otherwise split it, or take it for something else.
std::string as_field(const std::string& name) {
  if (!name.empty() && name.find_first_of(" \t,;\"#%{[(") == std::string::npos) return name;
  std::string quoted = "\"";
  for (const char c : name) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

/// Tails come first.
std::string pins_as_fields(const NamedHypergraph& named, std::size_t edge) {
  const Hypergraph& hypergraph = named.hypergraph;
  std::string line;
  for (const bool heads : {false, true}) {
    for (std::size_t at = hypergraph.starts[edge]; at < hypergraph.starts[edge + 1]; ++at) {
      if (heads != (!hypergraph.roles.empty() && hypergraph.roles[at] == PinRole::head)) continue;
      line += line.empty() ? "" : " ";
      line += as_field(name_or_number(named.node_names, hypergraph.pins[at]));
    }
  }
  return line;
}

}  // namespace

GraphFormat format_for_name(const std::string& path) {
  const std::string name = lower_case(path);
  if (name.ends_with(".hgr") || name.ends_with(".hmetis")) return GraphFormat::hmetis;
  if (name.ends_with(".hif") || name.ends_with(".hif.json")) return GraphFormat::hif;
  return GraphFormat::automatic;
}

std::string format_hypergraph(const NamedHypergraph& named, const GraphOptions& options) {
  if (std::ranges::count(named.hypergraph.weights, HUGE_VAL) > 0)
    throw std::invalid_argument("hMETIS and HIF have no infinite weight");
  if (options.format == GraphFormat::hif) return format_hif(named);
  if (options.format == GraphFormat::hmetis) return format_hmetis(named, options.warn);
  throw std::invalid_argument(
      "a hypergraph is written as hMETIS or HIF; give one as the format, or a name that ends in "
      ".hgr or .hif.json");
}

void write_hypergraph(const std::string& path, const NamedHypergraph& named,
                      const GraphOptions& options) {
  check_named_hypergraph(named);
  GraphOptions chosen = options;
  if (chosen.format == GraphFormat::automatic) chosen.format = format_for_name(path);
  write_file(path, format_hypergraph(named, chosen));
}

std::string format_edges(const NamedHypergraph& named, List<std::size_t> edges) {
  check_named_hypergraph(named);
  const Hypergraph& hypergraph = named.hypergraph;
  const bool is_weighted = has_weights(hypergraph);
  bool is_graph = true;
  for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge)
    is_graph = is_graph && hypergraph.pins_of(edge).size() <= 2;
  std::string lines;
  for (const std::size_t edge : edges) {
    if (edge >= hypergraph.edges())
      throw std::invalid_argument(fmt::format("there is no edge {}", edge));
    const std::string pins = pins_as_fields(named, edge);
    lines += pins;
    if (is_weighted && is_graph && hypergraph.pins_of(edge).size() == 1) lines += ' ' + pins;
    if (is_weighted && is_graph) lines += fmt::format(" {}", hypergraph.weights[edge]);
    if (named.edge_names.size() > 0 || (is_weighted && !is_graph))
      lines += " # edge " + name_or_number(named.edge_names, edge);
    if (is_weighted && !is_graph) lines += fmt::format(", weight {}", hypergraph.weights[edge]);
    lines += '\n';
  }
  return lines;
}

}  // namespace dsfm::io
