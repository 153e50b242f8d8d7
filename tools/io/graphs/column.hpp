// One number for each node, set or item.
#pragma once

#include <string_view>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/io/basics.hpp"
#include "io/text/text.hpp"

namespace dsfm::io {

struct ColumnRules {
  /// What the rows stand for, such as "node".
  std::string_view noun;
  /// For a thing that a file of "id number" lines does not mention.
  double fallback = 0;
  /// Null if any number will do.
  bool (*allowed)(double) = nullptr;
  /// Completes "must be …".
  std::string_view allowed_text = {};
  /// Whether rows beyond the names are returned, rather than refused.
  bool may_be_longer = false;
};

/// Reads one number a line, in the order of `names`, or an id and a number a line, in any order. A
/// header line may come first, and may name other columns, which are passed over. Throws FileError.
[[nodiscard]] DSFM_API std::vector<double> read_column(const Text& text, const Names& names,
                                                       const ColumnRules& rules);

}  // namespace dsfm::io
