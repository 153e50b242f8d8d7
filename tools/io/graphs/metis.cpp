// METIS: a header "nodes edges [code [weights a node]]", then each node's neighbours on a line,
// counted from 1. The code's digits announce a size and weights at the start of each line, and a
// weight after each neighbour.
#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <vector>

#include "io/base/limits.hpp"
#include "io/base/messages.hpp"
#include "io/graphs/edges.hpp"
#include "io/graphs/formats.hpp"
#include "io/text/scanner.hpp"

namespace dsfm::io {
namespace {

struct MetisHeader {
  const char* place = nullptr;
  std::int64_t nodes = 0;
  std::int64_t edges = 0;
  bool node_sizes = false;
  std::int64_t node_weights = 0;
  bool edge_weights = false;
};

MetisHeader read_metis_header(Scanner& scanner) {
  MetisHeader header;
  scanner.seek_field();
  header.place = scanner.position();
  header.nodes = scanner.integer("the number of nodes, in a file of this size,", 1,
                                 limits::elements_in(scanner.bytes_left()));
  header.edges = scanner.integer("the number of edges", 0, limits::pins / 2);
  const std::int64_t code = scanner.has_field() ? scanner.integer("the format code", 0, 111) : 0;
  if (code % 10 > 1 || code / 10 % 10 > 1)
    scanner.fail(fmt::format("the format code's digits must be 0 or 1, and it is {}", code));
  header.node_sizes = code >= 100;
  header.edge_weights = code % 10 == 1;
  const std::int64_t count =
      scanner.has_field() ? scanner.integer("the number of weights of a node", 0, limits::pins) : 0;
  header.node_weights = code / 10 % 10 == 1 ? std::max<std::int64_t>(count, 1) : 0;
  scanner.end_line("the header");
  return header;
}

/// A blank line is a node with no neighbour, unless there are enough lines without the blank ones.
bool blanks_are_nodes(const Text& text, Scanner scanner, const MetisHeader& header) {
  std::int64_t filled = 0;
  for (; scanner.seek_field(); scanner.skip_line()) {
    if (++filled > header.nodes) {
      text.fail(header.place, fmt::format("the header promises {} nodes, but more lines follow it",
                                          header.nodes));
    }
  }
  return filled < header.nodes;
}

class MetisReader {
 public:
  explicit MetisReader(const Text& text)
      : text_(text), scanner_(text), header_(read_metis_header(scanner_)) {}

  NamedHypergraph read() {
    const bool blanks_count = blanks_are_nodes(text_, scanner_, header_);
    for (; !scanner_.finished(); scanner_.skip_line()) {
      if (scanner_.has_field()) {
        read_node();
      } else if (blanks_count && !scanner_.at_comment()) {
        lines_.push_back(scanner_.position());
      }
    }
    const auto nodes = static_cast<int>(header_.nodes);
    if (std::ssize(lines_) < nodes) {
      text_.fail(header_.place, fmt::format("the header promises {} nodes, but {} lines follow it",
                                            nodes, lines_.size()));
    }
    check_both_ends();
    if (std::ssize(upward_) != header_.edges) {
      text_.fail(header_.place, fmt::format("the header promises {} edges, but the file has {}",
                                            header_.edges, upward_.size()));
    }
    NamedHypergraph named{{nodes}, Names(1, nodes)};
    for (const Edge& edge : upward_) add_pair(named.hypergraph, edge);
    if (!node_weights_.empty()) node_weights_.resize(nodes, 1);
    named.node_weights = std::move(node_weights_);
    named.had_attributes = header_.node_sizes || header_.node_weights > 1;
    named.format = GraphFormat::metis;
    return named;
  }

 private:
  void read_node() {
    if (std::ssize(lines_) >= header_.nodes)
      scanner_.fail(
          fmt::format("a line beyond the {} nodes that the header promises", header_.nodes));
    const auto node = static_cast<int>(lines_.size());
    lines_.push_back(scanner_.position());
    if (header_.node_sizes) scanner_.number("the node's size");
    for (std::int64_t i = 0; i < header_.node_weights; ++i) {
      const double weight = scanner_.number("the node's weight");
      if (i > 0) continue;
      node_weights_.resize(node, 1);
      node_weights_.push_back(weight);
    }
    while (scanner_.has_field()) {
      const int other = static_cast<int>(scanner_.integer("a neighbour", 1, header_.nodes)) - 1;
      if (other == node) scanner_.fail(fmt::format("node {} is its own neighbour", node + 1));
      const double weight = header_.edge_weights ? scanner_.weight("the edge's weight") : 1;
      (node < other ? upward_ : downward_)
          .push_back({std::min(node, other), std::max(node, other), weight});
    }
  }

  void check_both_ends() {
    const auto key = [](const Edge& edge) { return std::tuple(edge.from, edge.to, edge.weight); };
    const auto precedes = [&](const Edge& a, const Edge& b) { return key(a) < key(b); };
    for (std::vector<Edge>* edges : {&upward_, &downward_})
      std::sort(edges->begin(), edges->end(), precedes);
    const auto [up, down] = std::ranges::mismatch(upward_, downward_, {}, key, key);
    if (up == upward_.end() && down == downward_.end()) return;
    const bool is_up = down == downward_.end() || (up != upward_.end() && precedes(*up, *down));
    const int node = is_up ? up->from : down->to;
    const int other = is_up ? up->to : down->from;
    text_.fail(lines_[node],
               fmt::format("node {} lists node {}, which does not list it{}", node + 1, other + 1,
                           header_.edge_weights ? " with the same weight" : ""));
  }

  const Text& text_;
  Scanner scanner_;
  MetisHeader header_;
  /// By node.
  std::vector<const char*> lines_;
  std::vector<double> node_weights_;
  /// As their lower and their higher ends list them, each from the lower to the higher.
  std::vector<Edge> upward_;
  std::vector<Edge> downward_;
};

}  // namespace

NamedHypergraph read_metis(const Text& text) { return MetisReader(text).read(); }

std::optional<std::int64_t> metis_nodes(const Text& text) {
  try {
    Scanner scanner(text);
    return read_metis_header(scanner).nodes;
  } catch (const FileError&) {
    return std::nullopt;
  }
}

}  // namespace dsfm::io
