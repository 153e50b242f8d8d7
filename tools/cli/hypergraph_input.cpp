#include "cli/hypergraph_input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "dsfm/cuts.hpp"
#include "io/text/records.hpp"

namespace dsfm::cli {

void HypergraphInput::declare(Flags flags) {
  flags.add({"file", "FILE", "The graph or hypergraph; - is standard input", true}, file_);
  flags_.declare(flags);
  flags.add_output({"--cut-edges", "FILE", "Write the edges that the answer cuts"},
                   cut_edges_file_);
}

Input HypergraphInput::read_with(const io::GraphOptions& options) {
  graph_ = io::read_hypergraph(file_, options);
  return {io::input_name(file_), graph_.reading, &graph_.node_names,
          [](TermId term) { return fmt::format("edge {}", term + 1); }};
}

Input HypergraphInput::read(const Warn& warn) { return read_with(flags_.options(warn)); }

Input HypergraphInput::read_undirected(const Warn& warn) {
  io::GraphOptions options = flags_.options(warn);
  const std::optional<bool> asked = std::exchange(options.directed, false);
  Input input = read_with(options);
  if (asked.value_or(graph_.had_directions))
    warn(input.name + ": directions are ignored, since they play no part in this command");
  return input;
}

std::vector<int> HypergraphInput::nodes(const std::string& flag, const std::string& value,
                                        const Warn& warn) const {
  const io::Names& names = graph_.node_names;
  if (value.empty()) return {};
  // A name may itself hold a comma, or start with @.
  if (const auto whole = names.find(value)) return {*whole};

  const bool from_file = value.starts_with('@');
  const io::Text text = from_file ? read_beside(value.substr(1), warn) : io::Text({flag, value});
  std::vector<int> nodes;
  io::Records records(text);
  const auto is_header = [](io::Records first) {
    return first.next() && first.fields().size() == 1 &&
           !io::is_numeric(first.fields()[0].substr(0, 1));
  };
  if (from_file && names.first_number() && is_header(records)) records.next();
  while (records.next()) {
    if (const auto line = names.find(records.line())) {
      nodes.push_back(*line);
      continue;
    }
    for (const std::string_view id : records.fields()) {
      if (const auto node = names.find(id)) {
        nodes.push_back(*node);
        continue;
      }
      const std::string cause = "there is no node " + io::in_quotes(id) + io::range_hint(names);
      if (from_file) records.fail(cause);
      throw UsageError(fmt::format("{}: {}", flag, cause));
    }
  }
  if (nodes.empty()) throw UsageError(fmt::format("{}: no node is listed", flag));
  return nodes;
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
