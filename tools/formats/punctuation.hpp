// Tells from a whole file what separates its fields.
#pragma once

#include <string_view>

#include "formats/text.hpp"

namespace dsfm::tools {

[[nodiscard]] inline bool is_delimiter(char c) { return c == ',' || c == ';' || c == '\t'; }
[[nodiscard]] inline bool is_separator(char c) { return c == ' ' || is_delimiter(c); }

/// Whether a comment begins at the start of a field. "#tag" right after a comma or a semicolon is a
/// name. The line must be followed by its line end.
[[nodiscard]] inline bool starts_comment(std::string_view line, const char* field) {
  if (*field != '#' && *field != '%') return false;
  const bool in_cell = field != line.data() && (field[-1] == ',' || field[-1] == ';');
  return !in_cell || field[1] == ' ' || field[1] == '\n';
}

/// Whether the word has only the characters of a number.
[[nodiscard]] inline bool is_numeric(std::string_view word) {
  return word.find_first_not_of("0123456789+-.eE") == std::string_view::npos &&
         word.find_first_of("eE") != 0;
}

/// The separators that, in one file, may also stand inside a field.
struct Punctuation {
  /// The fields are separated by commas, semicolons or tabs.
  bool spaces_in_names = false;
  /// "Smith, John", where they are separated by semicolons or tabs.
  bool commas_in_names = false;
  /// "0,5", where they are separated by semicolons.
  bool commas_in_numbers = false;
};

/// Throws FileError if it is ambiguous whether spaces separate names.
[[nodiscard]] Punctuation punctuation_of(const Text& text);

}  // namespace dsfm::tools
