// Lines of ids or numbers as people and spreadsheets write them.
#pragma once

#include <string_view>
#include <vector>

#include "dsfm/export.hpp"
#include "io/text/punctuation.hpp"
#include "io/text/scanner.hpp"

namespace dsfm::io {

/// Fields are separated as the file's Punctuation says, and a field in double quotes may hold any
/// separator. Lines with no field, and comments, are passed over.
class DSFM_API Records {
 public:
  explicit Records(const Text& text);

  /// Goes on from the start of a line.
  void move_to(const char* line) { scanner_.move_to(line); }

  /// Moves to the next line that has a field. Returns false at the end of the text.
  bool next();
  /// Views into the text. A quoted field comes without its outer quotes.
  [[nodiscard]] const std::vector<std::string_view>& fields() const { return fields_; }
  [[nodiscard]] std::string_view line() const { return line_; }
  /// Whether the line's first cell is empty, as in the header that pandas and R write over a table
  /// whose first column names its rows.
  [[nodiscard]] bool has_empty_corner() const {
    return line_.starts_with(',') || line_.starts_with(';') || line_.starts_with("\"\",");
  }
  [[nodiscard]] const Punctuation& punctuation() const { return punctuation_; }

  [[noreturn]] void fail(std::string_view cause) const { text_->fail(line_.data(), cause); }

 private:
  void split();
  /// Each takes the fields that start at `at`, and returns where they end.
  const char* take_quoted(const char* at);
  const char* take_cell(const char* at);
  [[nodiscard]] bool ends_cell(char c) const { return c == punctuation_.delimiter || c == '\t'; }

  const Text* text_;
  Scanner scanner_;
  std::string_view line_;
  std::vector<std::string_view> fields_;
  Punctuation punctuation_;
};

}  // namespace dsfm::io
