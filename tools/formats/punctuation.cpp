#include "formats/punctuation.hpp"

#include <algorithm>

#include "formats/scanner.hpp"

namespace dsfm::tools {
namespace {

/// What stands between the words of a line.
struct Separators {
  /// Spaces alone, and not between two numbers.
  bool space = false;
  bool tab = false;
  bool comma = false;
  bool semicolon = false;
};

Separators separators_in(std::string_view line) {
  Separators found;
  const char* const end = line.data() + line.size();
  std::string_view previous;
  for (const char* at = line.data();
       (at = std::find_if_not(at, end, is_separator)) != end && !starts_comment(line, at);) {
    const bool quoted = *at == '"';
    const char* const stop =
        std::find_if(quoted ? std::find(at + 1, end, '"') : at, end, is_separator);
    const std::string_view word(at, stop);
    if (!previous.empty()) {
      const std::string_view gap(previous.data() + previous.size(), at);
      const auto has = [&](char c) { return std::ranges::find(gap, c) != gap.end(); };
      found.comma |= has(',');
      found.semicolon |= has(';');
      found.tab |= has('\t');
      found.space = found.space || (std::ranges::none_of(gap, is_delimiter) &&
                                    !(is_numeric(previous) && is_numeric(word)));
    }
    previous = word;
    at = stop;
  }
  return found;
}

}  // namespace

Punctuation punctuation_of(const Text& text) {
  const auto has = [&](char c) { return text.content().find(c) != std::string_view::npos; };
  if (!has(',') && !has(';') && !has('\t')) return {};

  Separators anywhere;
  bool commas_without_semicolon = false;
  bool spaces_beside_tabs = false;
  const char* spaces_without_tab = nullptr;
  for (Scanner scanner(text); scanner.seek_field();) {
    const std::string_view line = scanner.skip_line();
    const Separators found = separators_in(line);
    if (found.comma && !found.semicolon && !found.tab) return {.spaces_in_names = true};
    commas_without_semicolon |= found.comma && !found.semicolon;
    spaces_beside_tabs |= found.space && found.tab;
    if (found.space && !found.tab && spaces_without_tab == nullptr)
      spaces_without_tab = line.data();
    anywhere.semicolon |= found.semicolon;
    anywhere.tab |= found.tab;
  }
  if (anywhere.semicolon) return {true, true, !commas_without_semicolon};
  if (spaces_beside_tabs && spaces_without_tab != nullptr) {
    text.fail(
        spaces_without_tab,
        "it is ambiguous whether this line's spaces separate names, since other lines have both "
        "tabs and spaces; use one separator, and put a name with spaces in double quotes");
  }
  const bool by_tabs = anywhere.tab && spaces_without_tab == nullptr;
  return {by_tabs, by_tabs};
}

}  // namespace dsfm::tools
