// Reads single words, the same way in every locale.
#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

#include "dsfm/export.hpp"

namespace dsfm::io {

[[nodiscard]] DSFM_API std::string lower_case(std::string_view text);

/// A decimal or hexadecimal number, with an optional sign and exponent, or an infinity. Never NaN.
[[nodiscard]] DSFM_API std::optional<double> parse_number(std::string_view field);

/// A whole number, however it is written: "12", "+12", "12.0" or "1.2e1".
[[nodiscard]] DSFM_API std::optional<std::int64_t> parse_integer(std::string_view field);

/// Whether the word has only the characters of a number.
[[nodiscard]] inline bool is_numeric(std::string_view word) {
  return word.find_first_not_of("0123456789+-.eE") == std::string_view::npos &&
         word.find_first_of("eE") != 0;
}

/// Whether the word is a number that is not whole, even with a decimal comma.
[[nodiscard]] bool is_fraction(std::string_view word);

/// 0 or 1, false or true, or no or yes, in any letter case.
[[nodiscard]] std::optional<bool> parse_boolean(std::string_view word);

[[nodiscard]] inline bool is_blank(char c) {
  return c == ' ' || c == '\t' || c == '\f' || c == '\v';
}

/// Without the blanks and line ends around it. An empty result still points into the text.
[[nodiscard]] inline std::string_view trimmed(std::string_view text) {
  while (!text.empty() && (is_blank(text.back()) || text.back() == '\n')) text.remove_suffix(1);
  while (!text.empty() && (is_blank(text[0]) || text[0] == '\n')) text.remove_prefix(1);
  return text;
}

[[nodiscard]] inline bool is_one_of(std::string_view word,
                                    std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

/// The word with each comma as a point.
[[nodiscard]] std::string with_decimal_point(std::string_view word);

}  // namespace dsfm::io
