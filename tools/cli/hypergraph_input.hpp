#pragma once

#include <span>
#include <string>
#include <vector>

#include "cli/graph_flags.hpp"
#include "cli/minimize_command.hpp"

namespace dsfm::cli {

/// A command's hypergraph: the arguments that name its file, what was read, and --cut-edges.
class HypergraphInput {
 public:
  void declare(Flags flags);

  [[nodiscard]] Input read(const Warn& warn);
  /// For a command in which directions play no part. It says so if there are any.
  [[nodiscard]] Input read_undirected(const Warn& warn);

  [[nodiscard]] io::NamedHypergraph& graph() { return graph_; }
  [[nodiscard]] const io::NamedHypergraph& graph() const { return graph_; }

  [[nodiscard]] io::LegacyEncoding encoding(const Warn& warn) const {
    return flags_.encoding(warn);
  }
  /// Another file that holds the nodes' names.
  [[nodiscard]] io::Text read_beside(const std::string& path, const Warn& warn) const {
    return io::read_text(path, flags_.encoding(warn));
  }
  /// The nodes that a flag's value lists: ids separated by commas, or @FILE for a file of ids.
  /// Throws UsageError or FileError for an id that is no node's.
  [[nodiscard]] std::vector<int> nodes(const std::string& flag, const std::string& value,
                                       const Warn& warn) const;

  /// If another file has more rows than the edges have numbered nodes, takes them as nodes, and
  /// says so.
  void extend_to(int rows, const std::string& path, const Warn& warn);

  /// Leaves the hypergraph empty, unless --cut-edges will need it.
  [[nodiscard]] Hypergraph take_hypergraph();
  /// The file of --cut-edges, for this answer.
  [[nodiscard]] Output cut_edges_of(std::span<const Element> set) const;
  [[nodiscard]] Output edges_between_labels(std::span<const int> labelling) const;

 private:
  [[nodiscard]] Input read_with(const io::GraphOptions& options);

  std::string file_;
  GraphFlags flags_;
  std::string cut_edges_file_;
  io::NamedHypergraph graph_;
};

}  // namespace dsfm::cli
