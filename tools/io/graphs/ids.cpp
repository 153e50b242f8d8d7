#include "io/graphs/ids.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "io/base/limits.hpp"
#include "io/base/lists.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "platform/pages.hpp"

namespace dsfm::io {
namespace {

/// A number that would be printed as it is spelled, or as a table of floats spells it: "7.0",
/// or "1e+05".
std::optional<std::int64_t> as_numeric_id(std::string_view field) {
  constexpr std::size_t most_digits = 18;  // They always fit in 63 bits.
  if (field.size() > 1 && field[0] == '0' && field[1] != '.') return std::nullopt;
  std::int64_t id = 0;
  for (const char c : field) {
    if (c < '0' || c > '9' || field.size() > most_digits) {
      const auto other = field.find_first_of(".+", 1) != std::string_view::npos
                             ? parse_integer(field)
                             : std::nullopt;
      return other >= 0 ? other : std::nullopt;
    }
    id = id * 10 + (c - '0');
  }
  return id;
}

/// As Python prints a tuple, a list or a dictionary.
bool opens_a_structure(std::string_view field) {
  const auto is_open = [&](char open, char close) {
    return field.starts_with(open) && field.find(close) == std::string_view::npos;
  };
  return is_open('(', ')') || is_open('[', ']') || field.starts_with('{');
}

}  // namespace

std::string name_in(const Text& text, std::string_view field) {
  if (!is_utf8(field)) text.fail(field.data(), "a name is not UTF-8; save the file as UTF-8");
  if (field.find('\n') != std::string_view::npos)
    text.fail(field.data(), "a name must not hold a line break");
  std::string name;
  for (std::size_t i = 0; i < field.size(); i += field.substr(i).starts_with("\"\"") ? 2 : 1) {
    name += field[i];
  }
  return name;
}

int add_json_id(Names& names, const JsonValue& id) {
  if (!id.is_string() && !id.is_number()) id.fail("an id is a string or a whole number");
  return add_json_key(names, id.is_string() ? id.string() : id.digits(), id);
}

int add_json_key(Names& names, std::string_view key, const JsonValue& place) {
  if (key.find_first_of("\n\r") != key.npos) place.fail("an id must not hold a line break");
  return names.add(key);
}

IdList::IdList(const Text& text) : text_(&text) {
  // Room for the most ids that could fit. What goes unused is never touched.
  platform::reserve_in_huge_pages(ids_,
                                  std::min<std::size_t>(text.content().size() / 2, limits::pins));
}

void IdList::add_other(std::string_view field) {
  if (!are_names_) {
    if (const auto number = as_numeric_id(field)) {
      irregulars_.push_back({ids_.size(), *number, field});
      return ids_.push_back(0);
    }
    turn_to_names();
  }
  ids_.push_back(intern(field));
}

void IdList::turn_to_names() {
  are_names_ = true;
  auto irregular = irregulars_.begin();
  for (std::size_t place = 0; place < ids_.size(); ++place) {
    const bool is_irregular = irregular != irregulars_.end() && irregular->place == place;
    ids_[place] =
        names_.add(is_irregular ? std::string(irregular++->field) : std::to_string(ids_[place]));
  }
  is_word_.resize(names_.size(), false);
}

int IdList::intern(std::string_view field) {
  const auto known = field.find('"') == std::string_view::npos ? names_.find(field) : std::nullopt;
  const int index = known ? *known : names_.add(name_in(*text_, field));
  if (index == std::ssize(is_word_)) {
    const bool is_quoted = field.data() != text_->content().data() && field.data()[-1] == '"';
    if (!is_quoted && opens_a_structure(field)) {
      text_->fail(field.data(),
                  fmt::format("{} is not an id, which has no brackets or attributes; put a name "
                              "like this in double quotes",
                              in_quotes(field)));
    }
    if (index == limits::elements)
      text_->fail(field.data(), fmt::format("more names than the limit of {}", limits::elements));
    is_word_.push_back(!is_fraction(field) && !parse_number(field));
    if (is_word_.back() && first_word_.empty()) first_word_ = field;
    if (fraction_.empty() && is_fraction(field)) fraction_ = field;
    if (missing_value_.empty() && is_one_of(field, {"NA", "NaN", "nan", "#N/A", "NULL"}))
      missing_value_ = field;
  }
  words_ += is_word_[index] ? 1 : 0;
  return index;
}

Names IdList::number() {
  if (ids_.empty()) return {1, 0};
  // Unused numbers become nodes while they take little memory, or no more than the pins do.
  constexpr std::int64_t always_dense = 1'000'000;
  std::int64_t highest = std::ranges::max(ids_);
  for (const IrregularNumber& irregular : irregulars_) highest = std::max(highest, irregular.value);
  if (highest < std::min(limits::elements, always_dense + 8 * std::ssize(ids_))) {
    for (const IrregularNumber& irregular : irregulars_)
      ids_[irregular.place] = static_cast<int>(irregular.value);
    if (std::ranges::find(ids_, 0) != ids_.end()) return {0, static_cast<int>(highest) + 1};
    for (int& id : ids_) --id;
    return {1, static_cast<int>(highest)};
  }
  std::vector<std::int64_t> values(ids_.begin(), ids_.end());
  for (const IrregularNumber& irregular : irregulars_) values[irregular.place] = irregular.value;
  const std::vector<std::int64_t> distinct = sorted_distinct(values);
  for (std::size_t i = 0; i < ids_.size(); ++i)
    ids_[i] = static_cast<int>(std::ranges::lower_bound(distinct, values[i]) - distinct.begin());
  Names names;
  for (const std::int64_t id : distinct) names.add(std::to_string(id));
  return names;
}

void IdList::finish(NamedHypergraph& named, const Warn& warn) {
  if (std::ssize(ids_) > limits::pins)
    throw FileError(text_->name(), fmt::format("more ids than the limit of {}", limits::pins));
  const auto warn_of_name = [&](std::string_view field, std::string_view reason) {
    notify(warn, fmt::format("{}: {} is taken as a name, {}", text_->place(field.data()),
                             in_quotes(field), reason));
  };
  if (!missing_value_.empty()) {
    warn_of_name(missing_value_, "and not as an empty cell");
  } else if (words_ > 0 && 2 * words_ < ids_.size()) {
    warn_of_name(first_word_, "though most ids are numbers");
  }
  named.node_names = are_names_ ? std::move(names_) : number();
  named.node_count_is_open = named.node_names.first_number().has_value();
  named.hypergraph.nodes = named.node_names.size();
  named.hypergraph.pins = std::move(ids_);
}

}  // namespace dsfm::io
