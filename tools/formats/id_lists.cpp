#include "formats/id_lists.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>

#include "formats/limits.hpp"
#include "formats/records.hpp"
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

/// Reads the remaining lines if every field is a numeric id.
bool read_numbers(Records records, Lists& lists, std::vector<std::int64_t>& ids) {
  lists = {};
  ids.clear();
  while (records.next()) {
    for (const std::string_view field : records.fields()) {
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

IdLists read_names(const Text& text, const Warn& warn) {
  IdLists result;
  std::string_view fraction;
  std::string_view first_word;
  std::size_t words = 0;
  for (Records records(text); records.next(); result.lists.close_list()) {
    for (const std::string_view field : records.fields()) {
      const auto number = parse_number(field);
      if (!number && words++ == 0) first_word = field;
      if (number && fraction.empty() && field.find('.') != std::string_view::npos &&
          !parse_integer(field))
        fraction = field;
      if (!is_utf8(field)) records.fail("a name is not UTF-8; save the file as UTF-8");
      result.lists.members.push_back(result.names.intern(without_doubled_quotes(field)));
    }
  }
  if (!fraction.empty() && words == 0) {
    text.fail(fraction.data(), fmt::format("{} is not an id. A line holds only ids; for weighted "
                                           "edges use hMETIS or HIF",
                                           in_quotes(fraction)));
  }
  if (words > 0 && 2 * words < result.lists.members.size()) {
    warn(fmt::format("{}: {} is taken as a name, though most ids are numbers",
                     text.place(first_word.data()), in_quotes(first_word)));
  }
  return result;
}

}  // namespace

IdLists read_id_lists(const Text& text, const Warn& warn) {
  IdLists result;
  std::vector<std::int64_t> ids;
  Records records(text);
  if (!read_numbers(records, result.lists, ids)) {
    records.next();
    const bool is_header = std::ranges::none_of(
        records.fields(), [](std::string_view field) { return parse_number(field).has_value(); });
    if (!is_header || !read_numbers(records, result.lists, ids) || ids.empty()) {
      return read_names(text, warn);
    }
    warn(fmt::format("{}: took {} as a header, since every other id is a number",
                     text.place(records.line().data()), in_quotes(records.line())));
  }
  if (std::ssize(ids) > limits::pins) {
    throw FileError(text.name(), fmt::format("more ids than the limit of {}", limits::pins));
  }
  result.names = number(ids, result.lists);
  return result;
}

}  // namespace dsfm::tools
