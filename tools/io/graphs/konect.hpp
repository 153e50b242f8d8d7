// The comments that open a file of the KONECT collection: "% bip unweighted", "% 1476 829 551".
#pragma once

#include <cstdint>
#include <optional>

#include "io/graphs/sheet.hpp"

namespace dsfm::io {

struct KonectHeader {
  bool is_directed = false;
  /// Each column then counts its own nodes from 1.
  bool is_bipartite = false;
  /// The nodes in each column, or 0 if the file does not say.
  std::int64_t first_nodes = 0;
  std::int64_t second_nodes = 0;
};

[[nodiscard]] std::optional<KonectHeader> konect_header(const Sheet& sheet);

/// Numbers the nodes of the second column after those of the first. Throws FileError unless the ids
/// are numbers from 1.
void separate_columns(NamedHypergraph& pairs, const KonectHeader& header, const Text& text);

}  // namespace dsfm::io
