// Reads single words, the same way in every locale.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace dsfm::tools {

[[nodiscard]] std::string lower_case(std::string_view text);

/// A decimal number, with an optional sign and exponent, or an infinity. Never NaN.
[[nodiscard]] std::optional<double> parse_number(std::string_view field);

/// A whole number, however it is written: "12", "+12", "12.0" or "1.2e1".
[[nodiscard]] std::optional<std::int64_t> parse_integer(std::string_view field);

/// The word with each comma as a point.
[[nodiscard]] std::string with_decimal_point(std::string_view word);

}  // namespace dsfm::tools
