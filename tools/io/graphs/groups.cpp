// The layouts in which a row names an edge or a set, and one or all of its members.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/graphs/ids.hpp"
#include "io/graphs/rows.hpp"
#include "io/text/scanner.hpp"

namespace dsfm::io {
namespace {

/// As Python prints a list, a tuple or a set.
bool is_bracketed(std::string_view cell) {
  return (cell.starts_with('[') && cell.ends_with(']')) ||
         (cell.starts_with('{') && cell.ends_with('}')) ||
         (cell.starts_with('(') && cell.ends_with(')') && cell.find(',') != cell.npos);
}

/// Takes one member off the start of a list. In a list that Python printed, it may be in quotes.
std::string_view take_member(std::string_view& list, char separator, bool may_be_quoted) {
  list = trimmed(list);
  const std::string_view quote = !may_be_quoted             ? ""
                                 : list.starts_with("\"\"") ? "\"\""
                                 : list.starts_with('\'') || list.starts_with('"')
                                     ? list.substr(0, 1)
                                     : "";
  const std::size_t close = quote.empty() ? list.npos : list.find(quote, quote.size());
  const std::size_t stop =
      std::min(list.find(separator, close == list.npos ? 0 : close), list.size());
  const std::string_view member = close == list.npos
                                      ? trimmed(list.substr(0, stop))
                                      : list.substr(quote.size(), close - quote.size());
  list.remove_prefix(std::min(stop + 1, list.size()));
  return member;
}

class GroupReader {
 public:
  GroupReader(const Sheet& sheet, const Layout& layout, const GraphOptions& options)
      : sheet_(sheet),
        layout_(layout),
        options_(options),
        text_(sheet.rows.text()),
        is_named_(layout.format == GraphFormat::named),
        is_open_(is_named_ && options.columns.size() < 3 &&
                 layout.second + layout.member_columns >= sheet.names.size() &&
                 layout.first < layout.second),
        members_(text_) {}

  NamedHypergraph read() {
    if (is_named_) separator_ = find_separator();
    for (Cells rows = sheet_.rows; rows.next();) read_row(rows);
    if (members_.size() == 0) throw FileError(text_.name(), "no row has a member");
    members_.finish(named_, options_.warn);
    gather_members();
    Layout used = layout_;
    if (uneven_ != nullptr) {
      used.weight.reset();
      named_.hypergraph.weights.assign(named_.hypergraph.edges(), 1.0);
      notify(options_.warn,
             text_.place(uneven_) + ": the weights differ within an edge, and are passed over",
             "columns");
    }
    if (repeat_ != nullptr)
      notify(options_.warn, text_.place(repeat_) + ": lines with the same name are read as one");
    named_.reading = describe_columns(sheet_, used);
    return std::move(named_);
  }

 private:
  [[nodiscard]] std::size_t end_of_members(const Cells& row) const {
    return is_open_ ? row.row().size() : layout_.second + layout_.member_columns;
  }

  /// What separates the members within a cell. Spaces do only if nothing else ever does.
  [[nodiscard]] char find_separator() const {
    constexpr std::string_view ranks = "|;,";
    std::size_t best = ranks.size();
    for (Cells rows = sheet_.rows; rows.next();) {
      if (end_of_members(rows) > layout_.second + 1 && !is_bracketed(rows[layout_.second]))
        return '\n';
      const std::string_view cell = rows[layout_.second];
      best = std::min({best, ranks.find_first_of(cell)});
    }
    return best < ranks.size() ? ranks[best] : ' ';
  }

  void read_row(const Cells& row) {
    if (!is_open_) check_width(row, layout_.width);
    std::string_view name = filled_cell(row, layout_.first, "the name of the edge or set");
    // As in "e1: a, b".
    const std::size_t colon = name.ends_with(':') ? name.size() - 1 : name.find(": ");
    if (is_named_ && sheet_.names.empty() && colon != name.npos && colon > 0) {
      if (colon + 1 < name.size()) members_.add(trimmed(name.substr(colon + 1)));
      name = name.substr(0, colon);
    }
    const int known = named_.edge_names.size();
    if (name != last_name_) group_ = named_.edge_names.add(name_in(text_, last_name_ = name));
    if (is_named_ && group_ < known && repeat_ == nullptr) repeat_ = name.data();
    read_weight(row, group_ == known);
    for (std::size_t column = layout_.second; column < end_of_members(row); ++column)
      read_members(row[column]);
    groups_.resize(members_.size(), group_);
  }

  void read_weight(const Cells& row, bool is_first) {
    std::vector<double>& weights = named_.hypergraph.weights;
    const double weight =
        layout_.weight
            ? Scanner(text_).to_weight("the weight",
                                       filled_cell(row, *layout_.weight, "the weight"), "columns")
            : 1;
    if (is_first) weights.push_back(weight);
    if (weights[group_] == weight) return;
    if (options_.columns.size() == 3)
      row.fail(
          fmt::format("the edge had the weight {} before, and now {}", weights[group_], weight));
    if (uneven_ == nullptr) uneven_ = row.line().data();
  }

  void read_members(std::string_view cell) {
    if (!is_named_) {
      if (!cell.empty()) members_.add(cell);
      return;
    }
    if (cell == "set()") return;
    const bool is_printed = is_bracketed(cell);
    if (is_printed) cell = cell.substr(1, cell.size() - 2);
    const char separator = is_printed && cell.find(',') != cell.npos ? ',' : separator_;
    while (!cell.empty()) {
      const std::string_view member = take_member(cell, separator, is_printed);
      if (!member.empty()) members_.add(member);
    }
  }

  /// A group's rows may lie anywhere in the file.
  void gather_members() {
    Hypergraph& hypergraph = named_.hypergraph;
    hypergraph.starts.assign(named_.edge_names.size() + 1, 0);
    for (const int group : groups_) ++hypergraph.starts[group + 1];
    std::partial_sum(hypergraph.starts.begin(), hypergraph.starts.end(), hypergraph.starts.begin());
    std::vector<std::size_t> next = hypergraph.starts;
    std::vector<Element> pins(groups_.size());
    for (std::size_t i = 0; i < groups_.size(); ++i) pins[next[groups_[i]]++] = hypergraph.pins[i];
    hypergraph.pins = std::move(pins);
  }

  const Sheet& sheet_;
  const Layout& layout_;
  const GraphOptions& options_;
  const Text& text_;
  bool is_named_;
  /// Whether the members run to the end of each row.
  bool is_open_;
  char separator_ = '\n';
  NamedHypergraph named_;
  IdList members_;
  /// By member.
  std::vector<int> groups_;
  std::string_view last_name_;
  int group_ = 0;
  /// The first row of each kind.
  const char* uneven_ = nullptr;
  const char* repeat_ = nullptr;
};

}  // namespace

NamedHypergraph read_groups(const Sheet& sheet, const Layout& layout, const GraphOptions& options) {
  return GroupReader(sheet, layout, options).read();
}

}  // namespace dsfm::io
