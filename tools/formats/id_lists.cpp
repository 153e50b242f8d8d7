#include "formats/id_lists.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/limits.hpp"
#include "formats/list_header.hpp"
#include "formats/words.hpp"

namespace dsfm::tools {
namespace {

/// A number that would be printed as it is spelled, or as a table of floats spells it ("7.0").
std::optional<std::int64_t> as_numeric_id(std::string_view field) {
  constexpr std::size_t most_digits = 18;
  if (field.size() > 1 && field[0] == '0' && field[1] != '.') return std::nullopt;
  std::int64_t id = 0;
  for (const char c : field) {
    if (c < '0' || c > '9' || field.size() > most_digits) {
      const auto other =
          field.find_first_of(".+") != std::string_view::npos ? parse_integer(field) : std::nullopt;
      return other >= 0 ? other : std::nullopt;
    }
    id = id * 10 + (c - '0');
  }
  return id;
}

/// Reads the rows if every field is a numeric id.
bool read_numbers(const ListHeader& header, Lists& lists, std::vector<std::int64_t>& ids) {
  for (Records rows = header.rows; rows.next();) {
    for (const std::string_view field : std::span(rows.fields()).subspan(header.index_fields)) {
      const auto id = as_numeric_id(field);
      if (!id) return false;
      ids.push_back(*id);
    }
    lists.starts.push_back(ids.size());
  }
  return true;
}

Names number(const std::vector<std::int64_t>& ids, Lists& lists) {
  if (ids.empty()) return {1, 0};
  constexpr std::int64_t always_dense = 1'000'000;
  const auto [lowest, highest] = std::ranges::minmax(ids);
  lists.members.reserve(ids.size());
  if (highest < std::min(limits::elements, always_dense + 8 * std::ssize(ids))) {
    const int first = lowest == 0 ? 0 : 1;
    for (const std::int64_t id : ids) lists.members.push_back(static_cast<int>(id) - first);
    return {first, static_cast<int>(highest) - first + 1};
  }
  const std::vector<std::int64_t> distinct = sorted_distinct(ids);
  for (const std::int64_t id : ids) {
    lists.members.push_back(
        static_cast<int>(std::ranges::lower_bound(distinct, id) - distinct.begin()));
  }
  Names names;
  for (const std::int64_t id : distinct) names.intern(std::to_string(id));
  return names;
}

std::string without_doubled_quotes(std::string_view field) {
  std::string name;
  for (std::size_t i = 0; i < field.size(); i += field.substr(i).starts_with("\"\"") ? 2 : 1) {
    name += field[i];
  }
  return name;
}

/// Watches the names go by for signs that some are not meant as ids.
class NameWatch {
 public:
  void see_row(const Records& row, std::span<const std::string_view> fields) {
    for (const std::string_view field : fields) see(row, field);
    all_end_in_numbers_ = all_end_in_numbers_ && fields.size() > 2 && parse_number(fields.back());
  }

  void conclude(const Text& text, const Warn& warn) const {
    if (!fraction_.empty() && (words_ == 0 || all_end_in_numbers_)) {
      text.fail(fraction_.data(),
                fmt::format(
                    "{} is not an id. A line holds only ids; for weighted edges use hMETIS or HIF",
                    in_quotes(fraction_)));
    }
    const auto doubt = [&](std::string_view field, std::string_view reason) {
      warn(fmt::format("{}: {} is taken as a name, {}", text.place(field.data()), in_quotes(field),
                       reason));
    };
    if (!missing_value_.empty()) {
      doubt(missing_value_, "and not as an empty cell");
    } else if (words_ > 0 && all_end_in_numbers_) {
      warn(text.name() + ": the number that ends each line is taken as an id, and not as a weight");
    } else if (words_ > 0 && 2 * words_ < fields_) {
      doubt(first_word_, "though most ids are numbers");
    }
  }

 private:
  void see(const Records& row, std::string_view field) {
    if (!is_utf8(field)) row.fail("a name is not UTF-8; save the file as UTF-8");
    if (!row.is_quoted(field) && opens_a_structure(field)) {
      row.fail(
          fmt::format("{} is not an id. A line holds only ids, with no brackets or attributes; put "
                      "a name like this in double quotes",
                      in_quotes(field)));
    }
    ++fields_;
    if (is_fraction(field)) {
      if (fraction_.empty()) fraction_ = field;
    } else if (!parse_number(field) && words_++ == 0) {
      first_word_ = field;
    }
    if (missing_value_.empty() && (field == "NA" || field == "NaN" || field == "nan"))
      missing_value_ = field;
  }

  /// As Python prints a tuple, a list or a dictionary.
  static bool opens_a_structure(std::string_view field) {
    const auto is_open = [&](char open, char close) {
      return field.starts_with(open) && field.find(close) == std::string_view::npos;
    };
    return is_open('(', ')') || is_open('[', ']') || field.find_first_of('{') == 0;
  }

  static bool is_fraction(std::string_view field) {
    return field.find_first_of(".,") != std::string_view::npos &&
           parse_number(with_decimal_point(field)) && !parse_integer(field);
  }

  std::size_t fields_ = 0;
  std::size_t words_ = 0;
  bool all_end_in_numbers_ = true;
  /// The first of each kind.
  std::string_view first_word_;
  std::string_view fraction_;
  std::string_view missing_value_;
};

IdLists read_names(const Text& text, const ListHeader& header, const Warn& warn) {
  IdLists result;
  NameWatch watch;
  for (Records rows = header.rows; rows.next(); result.lists.close_list()) {
    const auto fields = std::span(rows.fields()).subspan(header.index_fields);
    watch.see_row(rows, fields);
    for (const std::string_view field : fields)
      result.lists.members.push_back(result.names.intern(without_doubled_quotes(field)));
  }
  watch.conclude(text, warn);
  return result;
}

}  // namespace

IdLists read_id_lists(const Text& text, const Warn& warn) {
  IdLists result;
  std::vector<std::int64_t> ids;
  const ListHeader header = read_list_header(text, warn);
  if (!read_numbers(header, result.lists, ids)) return read_names(text, header, warn);
  if (std::ssize(ids) > limits::pins) {
    throw FileError(text.name(), fmt::format("more ids than the limit of {}", limits::pins));
  }
  result.names = number(ids, result.lists);
  return result;
}

}  // namespace dsfm::tools
