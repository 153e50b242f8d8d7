// Tells from many lines of a file what separates its fields.
#pragma once

#include <string_view>

#include "io/text/text.hpp"

namespace dsfm::io {

[[nodiscard]] inline bool is_separator(char c) {
  return c == ' ' || c == ',' || c == ';' || c == '\t';
}

/// Whether a comment begins at the start of a field. "#tag" right after a comma or a semicolon is a
/// name. The line must be followed by its line end.
[[nodiscard]] inline bool starts_comment(std::string_view line, const char* field) {
  if (*field != '#' && *field != '%') return false;
  const bool in_cell = field != line.data() && (field[-1] == ',' || field[-1] == ';');
  return !in_cell || field[1] == ' ' || field[1] == '\n';
}

/// As in "Pencil #2" and "Milk 2 % fat", where the sign starts no comment.
[[nodiscard]] inline bool continues_name(std::string_view previous, const char* sign) {
  const char digit = *sign == '#' ? sign[1] : previous.back();
  return digit >= '0' && digit <= '9';
}

/// What separates the cells of a file. The candidates, in order, are tab, semicolon and comma. One
/// is chosen if more lines use it than use only the later ones, which may then stand inside a name.
struct Punctuation {
  /// A space if there are no cells, and every separator parts two fields.
  char delimiter = ' ';
  /// A line that might be meant to be split otherwise; null if there is none.
  const char* ambiguous_line = nullptr;
};

[[nodiscard]] Punctuation punctuation_of(const Text& text);

}  // namespace dsfm::io
