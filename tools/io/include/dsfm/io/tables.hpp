// The rules that files follow, for graphs and tables that are held in memory. A program takes its
// own objects apart, and asks here what their names mean.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>

#include "dsfm/export.hpp"
#include "dsfm/io/graphs.hpp"

namespace dsfm::io {

/// A column, a key of a dictionary or an attribute that an edge has.
struct Attribute {
  std::string name;
  bool is_number = false;
};

/// Where the edges' weights are.
struct WeightSource {
  /// With none, every edge weighs 1.
  std::optional<std::size_t> attribute = std::nullopt;
  /// Of an edge that lacks it: 1, but a missing capacity has no limit.
  double absent = 1;
};

/// It warns if another attribute may be meant. With `only_plain_names`, it takes "weight" and
/// "capacity", and only warns of the other names that a file's weights may have, such as "cost".
[[nodiscard]] DSFM_API WeightSource find_weights(std::span<const Attribute> attributes,
                                                 bool only_plain_names, const ReadOptions& options);

struct TableLayout {
  /// `graph`, `incidence`, `named` or `edges`; `automatic` if the names state none.
  GraphFormat format = GraphFormat::automatic;
  /// The two ends; or the column of the edges, and the first of their members.
  std::size_t first = 0;
  std::size_t second = 1;
  std::size_t member_columns = 1;
  std::optional<std::size_t> weight = std::nullopt;
};

/// What a header with these columns would state.
[[nodiscard]] DSFM_API TableLayout find_layout(std::span<const Attribute> columns,
                                               const ReadOptions& options);

/// In a table of costs, the column that names the nodes: "id", "node", "Vertex ID" and the like.
[[nodiscard]] DSFM_API std::optional<std::size_t> find_node_column(
    std::span<const Attribute> columns);

/// Warns of the first two names that differ only in letter case or in their Unicode form.
DSFM_API void check_spellings(const Names& names, const ReadOptions& options);

}  // namespace dsfm::io
