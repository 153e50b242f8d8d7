#pragma once

#include <fmt/core.h>

#include <string>

#include "io/graphs/graph_files.hpp"
#include "support/messages.hpp"

namespace dsfm::test {

/// What a file is read as: "a|b=5 / b>c", where > follows a tail and a weight of 1 is left out. A
/// warning comes after " ! ", as the option that it names, or else as its message.
inline std::string spelled_graph(const std::string& content, io::GraphOptions options = {},
                                 const std::string& name = "f") {
  std::string warnings;
  options.warn = [&](const io::Warning& warning) {
    warnings += " ! " + (warning.option.empty() ? warning.message : warning.option);
  };
  const io::NamedHypergraph named =
      io::parse_hypergraph(io::Text({name, content}, {options.encoding, options.warn}), options);
  const Hypergraph& graph = named.hypergraph;
  std::string result;
  for (std::size_t edge = 0; edge < graph.edges(); ++edge) {
    result += edge > 0 ? " / " : "";
    for (std::size_t at = graph.starts[edge]; at < graph.starts[edge + 1]; ++at) {
      const bool after_tail =
          at > 0 && !graph.roles.empty() && graph.roles[at - 1] == PinRole::tail;
      result += at == graph.starts[edge] ? "" : after_tail ? ">" : "|";
      result += named.node_names[graph.pins[at]];
    }
    if (graph.weights[edge] != 1) result += fmt::format("={}", graph.weights[edge]);
  }
  return result + warnings;
}

inline void check_graph_refused(const std::string& content, const std::string& message,
                                const io::GraphOptions& options = {},
                                const std::string& name = "f") {
  INFO(content);
  check_error<io::FileError>(message, [&] { return spelled_graph(content, options, name); });
}

}  // namespace dsfm::test
