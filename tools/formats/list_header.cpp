#include "formats/list_header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <string_view>

#include "formats/words.hpp"

namespace dsfm::tools {
namespace {

bool is_number(std::string_view field) { return parse_number(field).has_value(); }

/// Whether the field is one of the words, perhaps with a number after it, as in "Item 2".
bool is_one_of(std::string_view field, std::initializer_list<std::string_view> words) {
  const std::string stem = lower_case(field.substr(0, field.find_last_not_of("0123456789_ ") + 1));
  return std::ranges::find(words, stem) != words.end();
}

bool names_a_weight(std::string_view field) {
  return is_one_of(field, {"weight", "weights", "capacity", "cost"});
}

bool names_a_column(std::string_view field) {
  return names_a_weight(field) || is_one_of(field, {"source", "target", "src", "dst", "from", "to",
                                                    "node", "member", "item", "column"});
}

/// Whether there are rows after this one, and each of them passes.
template <class Test>
bool every_later_row(Records rows, const Test& passes) {
  bool any = false;
  while (rows.next()) {
    if (!passes(rows)) return false;
    any = true;
  }
  return any;
}

bool is_header(const Records& first) {
  if (std::ranges::any_of(first.fields(), is_number)) return false;
  const auto only_numbers = [](const Records& row) {
    return std::ranges::all_of(row.fields(), is_numeric);
  };
  const auto other_names = [](const Records& row) {
    return std::ranges::none_of(row.fields(), names_a_column);
  };
  return every_later_row(first, only_numbers) ||
         (std::ranges::all_of(first.fields(), names_a_column) &&
          every_later_row(first, other_names));
}

/// Columns that have no names are numbered from 0.
bool has_index(const Records& first) {
  const auto is_column = [number = 0](std::string_view field) mutable {
    return !is_number(field) || parse_integer(field) == number++;
  };
  return first.has_empty_corner() && std::ranges::all_of(first.fields(), is_column) &&
         every_later_row(first, [](const Records& row) {
           return !row.has_empty_corner() && is_number(row.fields().front());
         });
}

}  // namespace

ListHeader read_list_header(const Text& text, const Warn& warn) {
  const Records all(text);
  Records first = all;
  if (!first.next()) return {all};
  const bool indexed = has_index(first);
  if (!indexed && !is_header(first)) return {all};

  const auto weight = std::ranges::find_if(first.fields(), names_a_weight);
  if (weight != first.fields().end()) {
    first.fail(fmt::format(
        "there is a column {}, but a line holds only ids; for weighted edges use hMETIS or HIF",
        in_quotes(*weight)));
  }
  warn(fmt::format("{}: took {} as a header{}", text.place(first.line().data()),
                   in_quotes(first.line()), indexed ? ", and the first column as an index" : ""));
  return {first, indexed ? 1U : 0U};
}

}  // namespace dsfm::tools
