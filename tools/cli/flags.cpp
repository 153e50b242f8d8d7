// The kinds of flag that are built on `add_option`.
#include "cli/flags.hpp"

#include <fmt/core.h>

#include <climits>
#include <cmath>

namespace dsfm::cli {
namespace {

std::string not_empty(std::string text) {
  if (text.empty()) throw std::invalid_argument("the value is empty");
  return text;
}

double number_in(const std::string& text, Range range, bool whole) {
  const auto number = io::parse_number(text);
  if (number && *number >= range.least && *number <= range.most &&
      (!whole || *number == std::floor(*number))) {
    return *number;
  }
  const std::string limits = range.least == any_number.least ? ""
                             : range.most == any_number.most
                                 ? fmt::format(" of {} or more", range.least)
                                 : fmt::format(" from {} to {}", range.least, range.most);
  throw std::invalid_argument(fmt::format("expected a {}number{}, not {}", whole ? "whole " : "",
                                          limits, io::in_quotes(text)));
}

template <class Number>
auto number_parser(Range range, double largest = any_number.most) {
  range.most = std::min(range.most, largest);
  return [range](const std::string& text) {
    return static_cast<Number>(number_in(text, range, std::is_integral_v<Number>));
  };
}

}  // namespace

std::vector<std::string> split_at_commas(std::string_view text) {
  std::vector<std::string> parts;
  for (std::size_t at = 0, comma = 0; at <= text.size(); at = comma + 1) {
    comma = std::min(text.find(',', at), text.size());
    parts.emplace_back(io::trimmed(text.substr(at, comma - at)));
  }
  return parts;
}

void Flags::add(const Flag& flag, std::string& value) { add_parsed(flag, value, not_empty); }

void Flags::add_output(const Flag& flag, std::string& path) const {
  group("Output").add_option(
      flag, [&path, outputs = outputs_,
             name = flag.name.substr(flag.name.find("--"))](const std::string& text) {
        if (text.starts_with("--"))
          throw std::invalid_argument("expected a file's name, not " + io::in_quotes(text));
        path = not_empty(text);
        outputs->push_back({name, path});
      });
}

void Flags::add(const Flag& flag, double& value, Range range) {
  add_parsed(flag, value, number_parser<double>(range),
             flag.required ? "" : fmt::format("{}", value));
}

void Flags::add(const Flag& flag, std::optional<double>& value, Range range) {
  add_parsed(flag, value, number_parser<double>(range));
}

void Flags::add(const Flag& flag, int& value, Range range) {
  add_parsed(flag, value, number_parser<int>(range, INT_MAX),
             flag.required ? "" : std::to_string(value));
}

void Flags::add(const Flag& flag, std::optional<std::int64_t>& value, Range range) {
  add_parsed(flag, value, number_parser<std::int64_t>(range, 9e18));
}

}  // namespace dsfm::cli
