#include "io/graphs/column_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <vector>

#include "io/base/messages.hpp"
#include "io/base/words.hpp"

namespace dsfm::io {
namespace {

using Words = std::vector<std::string>;

constexpr std::array<std::string_view, 5> first_ends = {"source", "from", "src", "sender",
                                                        "origin"};
constexpr std::array<std::string_view, 9> second_ends = {
    "target", "to", "dst", "dest", "destination", "tgt", "trg", "recipient", "receiver"};

/// In lower case, with only its letters and digits, and without a unit in brackets.
std::string normalized(std::string_view name) {
  std::string word = lower_case(name.substr(0, name.find_first_of("([", 1)));
  std::erase_if(word, [](char c) {
    return static_cast<unsigned char>(c) < 0x80 && (c < 'a' || c > 'z') && (c < '0' || c > '9');
  });
  return word;
}

/// What the column holds the ids of: "order" for "Order No.".
std::string subject_of(std::string_view name) {
  std::string word = normalized(name);
  if (word == "tid") return "transaction";
  for (const std::string_view end : {"id", "name", "number", "no", "code", "label", "index"}) {
    if (word.size() > end.size() && word.ends_with(end))
      return word.substr(0, word.size() - end.size());
  }
  return word;
}

std::string_view without_number(std::string_view word) {
  return word.substr(0, word.find_last_not_of("0123456789") + 1);
}

bool is_group_word(std::string_view word) {
  return is_one_of(word, {"edge",    "edges",   "hyperedge",   "hyperedges", "net",     "set",
                          "order",   "basket",  "transaction", "invoice",    "receipt", "cart",
                          "group",   "session", "paper",       "committee",  "recipe",  "team",
                          "project", "bill",    "document",    "trip"});
}

/// These stand for a set where no column does so more plainly.
bool is_owner_word(std::string_view word) {
  return is_one_of(word, {"customer", "user", "client", "playlist", "movie", "course", "club"});
}

bool is_member_word(std::string_view word) {
  return is_one_of(word,
                   {"node", "vertex", "pin", "member", "element", "item", "product", "sku", "stock",
                    "article", "author", "ingredient", "person", "actor", "student", "track"});
}

bool is_members_word(std::string_view word) {
  if (word.ends_with("ids")) return is_member_word(word.substr(0, word.size() - 3));
  return word == "vertices" ||
         (word.ends_with('s') && is_member_word(word.substr(0, word.size() - 1)));
}

/// 2 for the word "weight" itself, 1 for another name for it, and otherwise 0.
int weight_rank(std::string_view name) {
  const std::string word = normalized(name);
  if (is_one_of(word, {"weight", "weights", "edgeweight"})) return 2;
  return is_one_of(word, {"w", "wt", "capacity", "cost"}) ? 1 : 0;
}

bool tells_a_time(std::string_view word) {
  return word.find("time") != word.npos || word.find("date") != word.npos ||
         is_one_of(word, {"t", "ts", "unixts", "epoch", "year", "month", "day", "week", "created",
                          "createdat"});
}

bool is_no_quantity(std::string_view name) {
  const std::string word = normalized(name);
  return names_a_note(name) || word.ends_with("id") ||
         is_one_of(word, {"key", "index", "unnamed0", "edgelabel", "name", "sign"});
}

/// Finds two columns whose names differ only in a word that tells the ends apart.
class EndFinder {
 public:
  explicit EndFinder(const Words& subjects) : subjects_(&subjects) {
    for (std::size_t i = 0; i < subjects.size(); ++i) columns_.emplace(subjects[i], i);
  }

  [[nodiscard]] std::optional<ColumnRoles> find() const {
    for (const bool whole : {true, false}) {
      for (const std::string_view first : first_ends) {
        if (!is_mentioned(first)) continue;
        for (const std::string_view second : second_ends) {
          if (const auto roles = pair(first, second, whole, true)) return roles;
        }
      }
    }
    for (const std::string_view stem : {"node", "vertex"}) {
      if (const auto roles = numbered(std::string(stem), true)) return roles;
    }
    using Pair = std::array<std::string_view, 2>;
    for (const Pair& ends : {Pair{"u", "v"}, Pair{"i", "j"}, Pair{"source", "sink"},
                             Pair{"parent", "child"}, Pair{"start", "end"}, Pair{"row", "col"}}) {
      if (const auto roles = pair(ends[0], ends[1], ends[0] != "start", false)) return roles;
    }
    for (const std::string& word : *subjects_) {
      const std::string stem = word.substr(0, word.size() - 1);
      if (stem.empty() || stem == "column") continue;
      if (const auto roles = numbered(stem, false)) return roles;
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] bool is_mentioned(std::string_view part) const {
    return std::ranges::any_of(
        *subjects_, [&](const std::string& word) { return word.find(part) != word.npos; });
  }

  [[nodiscard]] std::optional<ColumnRoles> at(const std::string& first, const std::string& second,
                                              bool is_certain) const {
    if (!columns_.contains(first) || !columns_.contains(second)) return std::nullopt;
    return ColumnRoles{{GraphFormat::graph, columns_.at(first), columns_.at(second)}, is_certain};
  }

  /// Unless the words must be the `whole` names, they may start or end them: "from_city".
  [[nodiscard]] std::optional<ColumnRoles> pair(std::string_view first, std::string_view second,
                                                bool whole, bool is_certain) const {
    const std::string other(second);
    if (whole) return at(std::string(first), other, is_certain);
    for (const std::string& word : *subjects_) {
      if (tells_a_time(word)) continue;
      std::optional<ColumnRoles> roles;
      if (word.starts_with(first)) roles = at(word, other + word.substr(first.size()), is_certain);
      if (!roles && word.ends_with(first))
        roles = at(word, word.substr(0, word.size() - first.size()) + other, is_certain);
      if (roles) return roles;
    }
    return std::nullopt;
  }

  /// "gene1" and "gene2", or "gene_a" and "gene_b", if there is no third.
  [[nodiscard]] std::optional<ColumnRoles> numbered(const std::string& stem,
                                                    bool is_certain) const {
    for (const std::string_view signs : {"123", "abc"}) {
      if (columns_.contains(stem + signs[2]) || columns_.contains(stem + '0')) continue;
      if (const auto roles = at(stem + signs[0], stem + signs[1], is_certain)) return roles;
    }
    return std::nullopt;
  }

  const Words* subjects_;
  std::map<std::string, std::size_t> columns_;
};

std::size_t first_where(const Words& words, const auto& test) {
  return static_cast<std::size_t>(std::ranges::find_if(words, test) - words.begin());
}

std::optional<ColumnRoles> group_roles(const Words& subjects) {
  const std::size_t none = subjects.size();
  std::size_t group = first_where(subjects, is_group_word);
  if (group == none) group = first_where(subjects, is_owner_word);
  const std::size_t one = first_where(subjects, is_member_word);
  const std::size_t many = first_where(subjects, is_members_word);
  if (group != none && one != none) return ColumnRoles{{GraphFormat::incidence, group, one}, true};
  // HyperNetX calls the two columns of an incidence list "edges" and "nodes".
  if (group != none && many != none) {
    const bool is_list = !subjects[group].ends_with('s');
    return ColumnRoles{{is_list ? GraphFormat::named : GraphFormat::incidence, group, many}, true};
  }
  const auto is_numbered = [](std::string_view word) {
    return without_number(word) != word && is_member_word(without_number(word));
  };
  const std::size_t members = std::min(many, first_where(subjects, is_numbered));
  if (members == none || members == 0 || subjects[members - 1].empty()) return std::nullopt;
  const std::size_t name =
      group != none ? group
                    : first_where(subjects, [](std::string_view word) { return !word.empty(); });
  std::size_t end = members + 1;
  while (end < none && is_numbered(subjects[end])) ++end;
  const bool is_certain =
      group != none || is_one_of(subjects[name], {"id", "name"}) || (many == 1 && none == 2);
  return ColumnRoles{{GraphFormat::named, name, members, end - members}, is_certain};
}

}  // namespace

ColumnRoles roles_of(std::span<const std::string_view> names) {
  Words subjects;
  for (const std::string_view name : names) subjects.push_back(subject_of(name));
  auto ends = EndFinder(subjects).find();
  if (ends && ends->is_certain) return *ends;
  // Among many columns, two that are named alike are likelier to be nodes or items themselves.
  constexpr std::size_t last_likely_end = 3;
  if (ends && std::max(ends->first, ends->second) > last_likely_end) ends.reset();
  if (const auto groups = group_roles(subjects); groups && (groups->is_certain || !ends))
    return *groups;

  std::vector<std::size_t> others;
  bool has_weight = false;
  bool are_members = true;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const bool is_weight = weight_rank(names[i]) > 0 && normalized(names[i]) != "w";
    has_weight = has_weight || is_weight;
    if (subjects[i].empty() || is_weight) continue;
    others.push_back(i);
    const std::string_view stem = without_number(subjects[i]);
    are_members = are_members && (is_member_word(stem) || stem == "column");
  }
  if (ends && (has_weight || !are_members)) {
    ends->is_certain = has_weight || is_member_word(without_number(subjects[ends->first]));
    return *ends;
  }
  if (others.size() == 2 && has_weight) return {{GraphFormat::graph, others[0], others[1]}, false};
  if (others.empty() || !are_members || has_weight) return {};
  // A spreadsheet's own names for columns make a header, but say nothing.
  const bool say_nothing = subjects[others[0]].starts_with("column");
  return {{say_nothing ? GraphFormat::automatic : GraphFormat::edges}, true};
}

bool names_a_note(std::string_view name) {
  const std::string word = normalized(name);
  return name.empty() || tells_a_time(word) ||
         is_one_of(word,
                   {"type", "label", "remarks", "remark", "notes", "note", "comment", "comments"});
}

bool names_an_id(std::string_view name) {
  const std::string subject = subject_of(name);
  return is_group_word(subject) || is_owner_word(subject) || is_member_word(subject) ||
         is_one_of(subject, {"id", "name"});
}

bool is_usual_column_name(std::string_view name) {
  const std::string subject = subject_of(name);
  const std::string lower = lower_case(name);
  return names_an_id(name) || is_members_word(subject) || tells_a_time(subject) ||
         (weight_rank(name) > 0 && subject != "w") || lower.ends_with("_id") ||
         lower.ends_with(" id") || name.ends_with("Id");
}

bool have_one_stem(std::string_view one, std::string_view other) {
  return without_number(normalized(one)) == without_number(normalized(other));
}

WeightChoice choose_weight(std::span<const Attribute> attributes) {
  WeightChoice choice;
  int best = 0;
  for (std::size_t i = 0; i < attributes.size(); ++i) {
    const int rank = weight_rank(attributes[i].name);
    if (rank > best) choice.weight = i;
    best = std::max(best, rank);
  }
  for (std::size_t i = 0; i < attributes.size() && !choice.alternative; ++i) {
    const auto& [name, is_number] = attributes[i];
    // networkx cuts by the capacity, even beside a weight.
    const bool competes = best == 2   ? normalized(name) == "capacity"
                          : best == 1 ? weight_rank(name) > 0
                                      : !is_no_quantity(name);
    if (choice.weight != i && is_number && competes) choice.alternative = i;
  }
  return choice;
}

double absent_weight(std::string_view name) {
  return normalized(name) == "capacity" ? HUGE_VAL : 1;
}

bool weighs_the_edge(std::string_view name, GraphFormat format) {
  return format != GraphFormat::incidence || lower_case(name).find("weight") != std::string::npos;
}

std::optional<std::size_t> find_node_column(std::span<const Attribute> columns) {
  const auto found = std::ranges::find_if(columns, [](const Attribute& column) {
    return is_one_of(subject_of(column.name), {"id", "name", "node", "vertex"});
  });
  return found == columns.end() ? std::nullopt
                                : std::optional<std::size_t>(found - columns.begin());
}

void warn_of_other_weight(const WeightChoice& choice, std::span<const Attribute> attributes,
                          const std::string& place, const Warn& warn) {
  if (!choice.alternative) return;
  const std::string where = place.empty() ? "" : place + ": ";
  const std::string taken =
      choice.weight ? "the weight is taken from " + in_quotes(attributes[*choice.weight].name)
                    : "every edge is given the weight 1";
  notify(warn,
         choice.alternative == choice.weight
             ? fmt::format("{}{}, which holds fractions", where, taken)
             : fmt::format("{}{}, though {} may be meant as the weight", where, taken,
                           in_quotes(attributes[*choice.alternative].name)),
         "columns");
}

}  // namespace dsfm::io
