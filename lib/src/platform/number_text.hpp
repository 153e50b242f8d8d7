// Numbers from text. libc++ has no std::from_chars for floating-point types before its version 20.
#pragma once

#include <charconv>
#include <concepts>
#include <string_view>
#include <system_error>

#if !defined(__cpp_lib_to_chars)
#include <cerrno>
#include <cmath>
#include <cstdlib>
#include <locale>
#include <string>
#endif

namespace dsfm::platform {

/// As std::from_chars, whatever the locale, but the whole word must be the number. `format` is the
/// base of an integer, or a std::chars_format: general or hex.
template <class Number, class... Format>
[[nodiscard]] std::errc read_number(std::string_view word, Number& number, Format... format) {
  const char* const end = word.data() + word.size();
  const auto [stop, error] = std::from_chars(word.data(), end, number, format...);
  return stop == end ? error : std::errc::invalid_argument;
}

#if !defined(__cpp_lib_to_chars)
template <std::floating_point Number, class... Format>
[[nodiscard]] std::errc read_number(std::string_view word, Number& number, Format... format) {
  const bool is_hex = (std::chars_format{} | ... | format) == std::chars_format::hex;
  static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
  // strtod would take all of these.
  if (word.empty() || word[0] <= ' ' || word[0] == '+' || word.find_first_of("xX") != word.npos)
    return std::errc::invalid_argument;
  std::string text(word);
  if (is_hex) text.insert(word[0] == '-' ? 1 : 0, "0x");
  char* stop = nullptr;
  errno = 0;
  const Number value = std::same_as<Number, float> ? strtof_l(text.c_str(), &stop, plain)
                                                   : strtod_l(text.c_str(), &stop, plain);
  if (stop != text.c_str() + text.size()) return std::errc::invalid_argument;
  // A subnormal number sets errno too.
  if (errno == ERANGE && (value == 0 || std::isinf(value))) return std::errc::result_out_of_range;
  number = value;
  return {};
}
#endif

}  // namespace dsfm::platform
