// Lines of ids or numbers as people and spreadsheets write them.
#pragma once

#include <string_view>
#include <vector>

#include "formats/scanner.hpp"

namespace dsfm::tools {

/// Fields are separated by commas, semicolons or blanks, and a field in double quotes may hold any
/// of those. Lines with no field, and comments, are passed over.
class Records {
 public:
  explicit Records(const Text& text);

  /// Moves to the next line that has a field. Returns false at the end of the text.
  bool next();
  /// Views into the text. A quoted field comes without its outer quotes.
  [[nodiscard]] const std::vector<std::string_view>& fields() const { return fields_; }
  [[nodiscard]] std::string_view line() const { return line_; }
  [[noreturn]] void fail(std::string_view cause) const { text_->fail(line_.data(), cause); }

 private:
  void split();

  const Text* text_;
  Scanner scanner_;
  std::string_view line_;
  std::vector<std::string_view> fields_;
  /// In a file whose names are separated by commas, semicolons or tabs, a name may hold spaces.
  bool spaces_in_names_ = false;
};

}  // namespace dsfm::tools
