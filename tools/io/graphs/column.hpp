// Files of numbers for each node, set or item.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/io/tables.hpp"
#include "io/text/cells.hpp"
#include "io/text/records.hpp"

namespace dsfm::io {

/// The lines of such a file: all their fields or, under a header, the columns that are chosen.
class ValueRows {
 public:
  explicit ValueRows(const Text& text) : records_(text) {}

  /// Call it before the first `next`.
  void choose(const Cells& header, std::vector<std::size_t> columns);
  /// Moves to the next line, and returns `has_row`.
  bool next();

  [[nodiscard]] bool is_table() const { return cells_.has_value(); }
  [[nodiscard]] bool has_row() const { return has_row_; }
  [[nodiscard]] bool has_empty_corner() const { return records_.has_empty_corner(); }
  [[nodiscard]] const Row& fields() const { return cells_ ? chosen_ : records_.fields(); }
  [[nodiscard]] std::string_view line() const { return cells_ ? cells_->line() : records_.line(); }
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  Records records_;
  std::optional<Cells> cells_;
  std::vector<std::size_t> columns_;
  std::size_t width_ = 0;
  bool has_row_ = false;
  Row chosen_;
};

/// Each of the header's names, and whether the row below it has a number there.
[[nodiscard]] std::vector<Attribute> columns_under(const Cells& header);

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
