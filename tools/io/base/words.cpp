#include "io/base/words.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "platform/number_text.hpp"

namespace dsfm::io {
namespace {

/// Digits, perhaps with a point among them, as nearly all numbers are. So few digits are exact in
/// a double, as is the power of ten, so one division rounds correctly.
std::optional<double> short_decimal(std::string_view field) {
  static constexpr std::array powers = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6, 1e7,
                                        1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14};
  if (field.empty() || field.size() > powers.size() || field[0] == '.') return std::nullopt;
  std::int64_t digits = 0;
  std::size_t point = field.size();
  for (std::size_t i = 0; i < field.size(); ++i) {
    if (field[i] >= '0' && field[i] <= '9') {
      digits = digits * 10 + (field[i] - '0');
    } else if (field[i] == '.' && point == field.size()) {
      point = i;
    } else {
      return std::nullopt;
    }
  }
  const auto number = static_cast<double>(digits);
  return point == field.size() ? number : number / powers[field.size() - 1 - point];
}

/// As C's "%a" writes it. Without an exponent it is likelier a name.
std::optional<double> hexadecimal(std::string_view field) {
  const bool is_negative = field.starts_with('-');
  const std::string digits = lower_case(field.substr(is_negative ? 1 : 0));
  if (!digits.starts_with("0x") || digits.find('p') == digits.npos || digits[2] == '-')
    return std::nullopt;
  double number = 0;
  if (platform::read_number(digits.substr(2), number, std::chars_format::hex) != std::errc())
    return std::nullopt;
  return is_negative ? -number : number;
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return result;
}

std::optional<double> parse_number(std::string_view field) {
  if (const auto plain = short_decimal(field)) return *plain;
  if (field.starts_with('+') && !field.starts_with("+-")) field.remove_prefix(1);
  double number = 0;
  const std::errc error = platform::read_number(field, number);
  if (error == std::errc::invalid_argument) return hexadecimal(field);
  if (std::isnan(number)) return std::nullopt;
  if (error == std::errc::result_out_of_range) {
    const bool tiny =
        field.find("e-") != std::string_view::npos || field.find("E-") != std::string_view::npos;
    return std::copysign(tiny ? 0.0 : HUGE_VAL, field.starts_with('-') ? -1.0 : 1.0);
  }
  return number;
}

std::optional<std::int64_t> parse_integer(std::string_view field) {
  constexpr double exact_range = 0x1p53;
  const auto number = parse_number(field);
  if (!number || *number != std::floor(*number) || std::abs(*number) >= exact_range) {
    return std::nullopt;
  }
  return static_cast<std::int64_t>(*number);
}

bool is_fraction(std::string_view word) {
  if (word.find_first_of(".,eE") == std::string_view::npos) return false;
  const auto number = parse_number(with_decimal_point(word));
  return number && (*number != std::floor(*number) || word.find(',') != std::string_view::npos);
}

std::optional<bool> parse_boolean(std::string_view word) {
  if (word == "0" || word == "1") return word == "1";
  if (const auto number = parse_number(word))
    return *number == 0 || *number == 1 ? std::optional(*number == 1) : std::nullopt;
  const std::string lower = lower_case(word);
  if (is_one_of(lower, {"true", "yes"})) return true;
  return is_one_of(lower, {"false", "no"}) ? std::optional(false) : std::nullopt;
}

std::string with_decimal_point(std::string_view word) {
  std::string result(word);
  std::ranges::replace(result, ',', '.');
  return result;
}

}  // namespace dsfm::io
