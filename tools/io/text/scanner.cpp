#include "io/text/scanner.hpp"

#include <fmt/core.h>

#include <cmath>

#include "io/base/limits.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"

namespace dsfm::io {

bool Scanner::starts_line() const {
  const char* const begin = text_->content().data();
  const char* at = at_;
  while (at != begin && is_blank(at[-1])) --at;
  return at == begin || at[-1] == '\n';
}

void Scanner::end_line(std::string_view after) {
  if (has_field()) fail(fmt::format("unexpected {} after {}", in_quotes(field("")), after));
  skip_line();
}

std::optional<double> Scanner::number_in(std::string_view field) const {
  if (const auto plain = parse_number(field)) return plain;
  const std::size_t comma = field.find(',');
  if (comma == field.npos || comma == 0 || comma + 1 == field.size()) return std::nullopt;
  const std::string_view whole =
      field.substr(0, comma).substr(field[0] == '-' || field[0] == '+' ? 1 : 0);
  if (whole.size() <= 3 && !whole.starts_with('0') && field.size() == comma + 4) {
    const std::string_view content = text_->content();
    const auto at = static_cast<std::size_t>(field.data() - content.data());
    const std::size_t begin = content.rfind('\n', at) + 1;
    if (content.substr(begin, content.find('\n', at) - begin).find(';') == content.npos)
      return std::nullopt;
  }
  return parse_number(with_decimal_point(field));
}

double Scanner::to_number(std::string_view what, std::string_view field) const {
  const auto number = number_in(field);
  if (!number) {
    const bool has_comma = field.find(',') != std::string_view::npos;
    text_->fail(
        field.data(),
        fmt::format("{} must be a number, not {}{}", what, in_quotes(field),
                    has_comma ? "; write decimals with a point, and no thousands separators" : ""));
  }
  if (std::abs(*number) > limits::number) {
    text_->fail(field.data(), fmt::format("{} is {}, beyond the limit of ±{}", what,
                                          in_quotes(field), limits::number));
  }
  return *number;
}

double Scanner::to_weight(std::string_view what, std::string_view field, const char* option) const {
  const auto plain = number_in(field);
  if (plain >= 0 && *plain <= limits::number) return *plain;
  // A number such as 1e999 overflows to infinity too, and is no hard constraint.
  if (plain == HUGE_VAL && field.find_first_of("nN") != field.npos) return HUGE_VAL;
  text_->fail(field.data(),
              fmt::format("{} is {}; it must be 0 or more, as a negative one is not submodular",
                          what, to_number(what, field)),
              option);
}

std::int64_t Scanner::any_integer(std::string_view what, std::int64_t least, std::int64_t most) {
  const std::string_view spelled = field(what);
  const auto value = parse_integer(spelled);
  if (!value || *value < least || *value > most) {
    fail(fmt::format("{} must be a whole number from {} to {}, not {}", what, least, most,
                     in_quotes(spelled)));
  }
  return *value;
}

void Scanner::fail_missing(std::string_view what) const {
  fail(fmt::format("the {} ends where {} should be", finished() ? "file" : "line", what));
}

}  // namespace dsfm::io
