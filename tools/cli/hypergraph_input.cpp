#include "cli/hypergraph_input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "cli/id_flag.hpp"
#include "dsfm/cuts.hpp"

namespace dsfm::cli {

void HypergraphInput::declare(Flags flags) {
  flags.add({"file", "FILE", "The graph or hypergraph; - is standard input", true}, file_);
  flags_.declare(flags);
  flags.add_output({"--cut-edges", "FILE", "Write the edges that the answer cuts"},
                   cut_edges_file_);
}

void HypergraphInput::read(const Warn& warn) {
  graph_ = io::read_hypergraph(file_, flags_.options(warn));
}

void HypergraphInput::read_undirected(const Warn& warn) {
  io::GraphOptions options = flags_.options(warn);
  const std::optional<bool> asked = std::exchange(options.directed, false);
  graph_ = io::read_hypergraph(file_, options);
  if (asked.value_or(graph_.had_directions))
    warn(name() + ": directions are ignored, since they play no part in this command");
}

std::vector<int> HypergraphInput::nodes(const std::string& flag, const std::string& value,
                                        const Warn& warn) const {
  return nodes_in_flag(flag, value, graph_.node_names, flags_.encoding(warn));
}

void HypergraphInput::extend_to(int rows, const std::string& path, const Warn& warn) {
  io::Names& names = graph_.node_names;
  const int in_edges = names.size();
  if (rows <= in_edges) return;
  graph_.hypergraph.nodes = rows;
  names = io::Names(names.first_number().value(), rows);
  warn(fmt::format("{}: its rows are taken as nodes {} to {}, though no edge has a node after {}",
                   path, names[0], names[rows - 1], names[std::max(0, in_edges - 1)]));
}

Hypergraph HypergraphInput::take_hypergraph() {
  return cut_edges_file_.empty() ? std::exchange(graph_.hypergraph, {}) : graph_.hypergraph;
}

Output HypergraphInput::cut_edges_of(std::span<const Element> set) const {
  if (cut_edges_file_.empty()) return {};
  return {cut_edges_file_, [this, edges = cut_edges(graph_.hypergraph, set)] {
            return io::format_edges(graph_, edges);
          }};
}

Output HypergraphInput::edges_between_labels(std::span<const int> labelling) const {
  std::vector<std::size_t> edges;
  for (std::size_t edge = 0; edge < graph_.hypergraph.edges() && !cut_edges_file_.empty(); ++edge) {
    const auto pins = graph_.hypergraph.pins_of(edge);
    if (std::ranges::any_of(pins, [&](Element v) { return labelling[v] != labelling[pins[0]]; }))
      edges.push_back(edge);
  }
  return {cut_edges_file_,
          [this, edges = std::move(edges)] { return io::format_edges(graph_, edges); }};
}

}  // namespace dsfm::cli
