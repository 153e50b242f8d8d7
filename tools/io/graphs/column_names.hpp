// What the usual names of columns and attributes mean. Letter case and punctuation play no part.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "dsfm/io/tables.hpp"

namespace dsfm::io {

/// The layout that a header states, but for the weight.
struct ColumnRoles : TableLayout {
  /// Whether the names could hardly be those of nodes, as "u,v" and "gene1,gene2" could.
  bool is_certain = false;
};

[[nodiscard]] ColumnRoles roles_of(std::span<const std::string_view> names);

/// Whether it is a word that headers use, or ends in "_id".
[[nodiscard]] bool is_usual_column_name(std::string_view name);

/// Whether it is empty, or stands over remarks, times or types.
[[nodiscard]] bool names_a_note(std::string_view name);

/// Whether it stands over the ids of nodes, items or sets: "id", "Node", "order_id".
[[nodiscard]] bool names_an_id(std::string_view name);

/// Whether the two are the same but for a number at the end, as "node1" and "Node 7" are.
[[nodiscard]] bool have_one_stem(std::string_view one, std::string_view other);

struct WeightChoice {
  /// The attribute that is named as a weight.
  std::optional<std::size_t> weight = std::nullopt;
  /// Another that holds numbers, and that the user may have meant. Times and ids are not.
  std::optional<std::size_t> alternative = std::nullopt;
};

[[nodiscard]] WeightChoice choose_weight(std::span<const Attribute> attributes);

/// The weight of an edge that lacks the attribute with this name.
[[nodiscard]] double absent_weight(std::string_view name);

/// Whether a column of this name is the weight in a table of this format. On a row for one member,
/// a cost or a capacity is likelier that member's than the edge's.
[[nodiscard]] bool weighs_the_edge(std::string_view name, GraphFormat format);

/// Warns if there is an alternative.
void warn_of_other_weight(const WeightChoice& choice, std::span<const Attribute> attributes,
                          const std::string& place, const Warn& warn);

}  // namespace dsfm::io
