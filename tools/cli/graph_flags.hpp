#pragma once

#include <string>
#include <vector>

#include "cli/console.hpp"
#include "cli/flags.hpp"
#include "dsfm/io/graphs.hpp"
#include "io/text/text.hpp"

namespace dsfm::cli {

/// The flags that say how to read a file of edges or of sets.
class GraphFlags {
 public:
  void declare(const Flags& flags);
  /// Only those that suit sets, which have no weights or directions.
  void declare_for_sets(const Flags& flags);

  /// Throws UsageError for flags that contradict each other.
  [[nodiscard]] io::GraphOptions options(const Warn& warn) const;
  /// The flags that were given, spelled for another command.
  [[nodiscard]] std::vector<std::string> arguments() const;
  /// For the other files that hold the graph's names.
  [[nodiscard]] io::LegacyEncoding encoding(const Warn& warn) const {
    return {options_.encoding, warn};
  }

 private:
  void declare_encoding(Flags flags);

  io::GraphOptions options_;
  bool directed_ = false;
  bool undirected_ = false;
};

}  // namespace dsfm::cli
