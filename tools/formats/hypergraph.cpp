#include "formats/hypergraph.hpp"

#include <fmt/core.h>

#include <utility>

#include "formats/file_kinds.hpp"
#include "formats/hif.hpp"
#include "formats/hmetis.hpp"
#include "formats/id_lists.hpp"

namespace dsfm::tools {
namespace {

Hypergraph read_edge_list(const Text& text, const Warn& warn) {
  auto [edges, nodes] = read_id_lists(text, warn);
  if (edges.size() == 0) throw FileError(text.name(), "the file has no edges");
  if (edges.members.size() == edges.size())
    warn(text.name() + ": no edge has two pins; ids are separated by commas, semicolons or blanks");
  const bool open = nodes.are_numbers();
  std::vector<double> weights(edges.size(), 1.0);
  return {std::move(nodes), std::move(edges), std::move(weights), open};
}

Hypergraph read_by_content(const Text& text, const Warn& warn) {
  if (text.is_json()) return read_hif(text, warn);
  refuse_other_formats(text);
  if (is_named_hmetis(text)) return read_hmetis(text);
  if (!starts_like_hmetis(text)) return read_edge_list(text, warn);
  const auto say = [&](std::string_view choice) {
    warn(fmt::format("{}: {}; --format settles it", text.name(), choice));
  };
  try {
    Hypergraph hypergraph = read_hmetis(text);
    say("read as hMETIS, since its first line counts the rest");
    return hypergraph;
  } catch (const FileError&) {
    say("read as an edge list, since its first line is no hMETIS header for the rest");
    return read_edge_list(text, warn);
  }
}

Hypergraph read_as(const Text& text, HypergraphFormat format, const Warn& warn) {
  switch (format) {
    case HypergraphFormat::hmetis:
      return read_hmetis(text);
    case HypergraphFormat::edges:
      return read_edge_list(text, warn);
    case HypergraphFormat::hif:
      return read_hif(text, warn);
    case HypergraphFormat::automatic:
      break;
  }
  return read_by_content(text, warn);
}

void drop_repeated_pins(Hypergraph& hypergraph, const Text& text, const Warn& warn) {
  Lists& edges = hypergraph.edges;
  std::vector<bool> seen(hypergraph.nodes.size(), false);
  std::string first_repeat;
  std::size_t kept = 0;
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    const std::size_t begin = kept;
    for (const int pin : edges[edge]) {
      if (!seen[pin]) {
        seen[pin] = true;
        edges.members[kept++] = pin;
      } else if (first_repeat.empty()) {
        first_repeat = fmt::format("node {} in edge {}", hypergraph.nodes[pin], edge + 1);
      }
    }
    for (std::size_t at = begin; at < kept; ++at) seen[edges.members[at]] = false;
    edges.starts[edge] = begin;
  }
  if (kept == edges.members.size()) return;
  warn(fmt::format("{}: a pin repeated in an edge counts once ({} in all, the first {})",
                   text.name(), edges.members.size() - kept, first_repeat));
  edges.members.resize(kept);
  edges.starts.back() = kept;
}

}  // namespace

Hypergraph read_hypergraph(const Text& text, HypergraphFormat format, const Warn& warn) {
  Hypergraph hypergraph = read_as(text, format, warn);
  drop_repeated_pins(hypergraph, text, warn);
  return hypergraph;
}

}  // namespace dsfm::tools
