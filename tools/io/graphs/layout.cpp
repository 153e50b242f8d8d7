#include "io/graphs/layout.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/graphs/ambiguities.hpp"
#include "io/graphs/dictionary.hpp"
#include "io/graphs/konect.hpp"

namespace dsfm::io {
namespace {

bool is_dictionary(std::string_view cell) { return cell.starts_with('{'); }

/// Whether a third field is a dictionary, or is a number that could be no id: a fraction, or the
/// only one on each line with a decimal point. The first may come late in the file.
bool has_third_weight(const Sheet& sheet) {
  const std::size_t third = sheet.first + 2;
  const auto has_point = [](std::string_view cell) { return cell.find('.') != cell.npos; };
  const std::size_t width = std::max(third + 1, sheet.sample[0].size());
  bool any_third = false;
  bool all_third = true;
  bool only_third_points = true;
  for (const Row& row : sheet.sample) {
    if (row.size() > third && is_dictionary(row[third])) return true;
    if (row.size() < third || row.size() > width || (width > third + 1 && row.size() < width))
      return false;
    any_third = any_third || row.size() > third;
    all_third = all_third && row.size() > third;
    only_third_points =
        only_third_points && all_third && has_point(row[third]) && !has_point(row[third - 1]);
  }
  if (!any_third || !is_number_column(sheet, third)) return false;
  if (only_third_points) return true;
  for (Cells rows = sheet.rows; rows.next();) {
    if (is_fraction(rows[third]) || rows[third] == "inf") return true;
  }
  return false;
}

class LayoutChooser {
 public:
  LayoutChooser(const Sheet& sheet, const GraphOptions& options, Content content)
      : sheet_(sheet), options_(options), content_(content) {}

  Layout choose() {
    layout_.first = sheet_.first;
    layout_.second = sheet_.first + 1;
    if (!options_.columns.empty()) {
      layout_.first = column(options_.columns[0]);
      layout_.second = column(options_.columns[1]);
      if (layout_.first == layout_.second) fail_on_columns("the two columns are the same");
    }
    layout_.format = options_.weighted                           ? GraphFormat::graph
                     : options_.format != GraphFormat::automatic ? options_.format
                     : !options_.columns.empty()                 ? format_of_columns()
                                                                 : stated_format();
    const bool pairs_are_sets = content_ == Content::sets && layout_.format == GraphFormat::graph;
    if (layout_.format == GraphFormat::edges || pairs_are_sets) refuse_weighted_lists();
    if (layout_.format == GraphFormat::edges || layout_.format == GraphFormat::table)
      return layout_;
    place_columns();
    place_weight();
    return layout_;
  }

 private:
  [[nodiscard]] const char* top() const {
    return sheet_.names.empty() ? sheet_.sample[0].back().data() : sheet_.header.data();
  }

  [[noreturn]] void fail_on_columns(std::string_view cause) const {
    sheet_.rows.text().fail(top(), cause);
  }

  [[nodiscard]] std::size_t column(const std::string& name) const {
    const auto found = find_column(sheet_.names, name);
    if (found && *found < sheet_.widest()) return *found;
    fail_on_columns(fmt::format("there is no column {}; {}", in_quotes(name),
                                sheet_.names.empty() || parse_integer(name)
                                    ? fmt::format("there are {}, counted from 1", sheet_.widest())
                                    : fmt::format("the header is {}", in_quotes(sheet_.header))));
  }

  [[nodiscard]] GraphFormat format_of_columns() const {
    if (std::max(layout_.first, layout_.second) < sheet_.names.size()) {
      const Row picked = {sheet_.names[layout_.first], sheet_.names[layout_.second]};
      const ColumnRoles roles = roles_of(picked);
      if (roles.first == 0 &&
          (roles.format == GraphFormat::incidence || roles.format == GraphFormat::named))
        return roles.format;
    }
    return content_ == Content::sets ? GraphFormat::incidence : GraphFormat::graph;
  }

  /// A header of two ends says nothing of rows that have more cells, or fewer.
  [[nodiscard]] bool contradicts_header() const {
    return sheet_.roles.format == GraphFormat::graph && sheet_.names.size() == sheet_.first + 2 &&
           std::ranges::any_of(sheet_.sample,
                               [&](const Row& row) { return row.size() != sheet_.names.size(); });
  }

  GraphFormat stated_format() {
    if (konect_header(sheet_)) return GraphFormat::graph;
    const bool has_roles = sheet_.roles.format != GraphFormat::automatic && !contradicts_header();
    const bool is_narrow = sheet_.names.size() <= sheet_.first + 3;
    const bool is_list = sheet_.roles.format == GraphFormat::edges;
    if (first_boolean_column(sheet_) && !(has_roles && is_narrow && !is_list))
      return GraphFormat::table;
    if (has_roles && (sheet_.roles.is_certain || !is_square(sheet_))) return sheet_.roles.format;
    if (content_ == Content::hypergraph && !is_square(sheet_) && has_third_weight(sheet_))
      return GraphFormat::graph;
    layout_.is_stated = false;
    return GraphFormat::edges;
  }

  void refuse_weighted_lists() const {
    std::vector<Attribute> columns;
    for (const std::string_view name : sheet_.names) columns.push_back({std::string(name)});
    const auto weight = choose_weight(columns).weight;
    if (!weight || columns[*weight].name.size() == 1) return;
    sheet_.rows.text().fail(top(),
                            fmt::format("there is a column {}, but a line is read as only ids",
                                        in_quotes(columns[*weight].name)),
                            "columns");
  }

  void place_columns() {
    const ColumnRoles& roles = sheet_.roles;
    const auto is_graph = [](GraphFormat format) { return format == GraphFormat::graph; };
    if (options_.columns.empty() && roles.format != GraphFormat::automatic &&
        roles.format != GraphFormat::edges && is_graph(roles.format) == is_graph(layout_.format)) {
      layout_.first = roles.first;
      layout_.second = roles.second;
      layout_.member_columns = roles.member_columns;
    }
    if (!sheet_.names.empty() && !contradicts_header()) {
      layout_.width = std::max(sheet_.header_width, numbered_width());
    } else if (!options_.columns.empty() || konect_header(sheet_)) {
      layout_.width = SIZE_MAX;
    } else {
      layout_.width =
          std::max(sheet_.first + (is_graph(layout_.format) ? 3 : 2), sheet_.sample[0].size());
    }
  }

  /// Columns that are picked by number need no place in the header.
  [[nodiscard]] std::size_t numbered_width() const {
    const bool by_number = !options_.columns.empty() && parse_integer(options_.columns[0]);
    return by_number ? sheet_.sample[0].size() : 0;
  }

  void place_weight() {
    if (options_.weight || content_ == Content::sets) return;
    if (options_.columns.size() == 3) return pick_weight(options_.columns[2]);
    if (!options_.columns.empty() && !options_.weighted) return;
    const bool is_graph = layout_.format == GraphFormat::graph;
    if (is_graph && has_dictionaries()) return find_key();
    if (!sheet_.names.empty() && !contradicts_header()) find_named_weight();
    if (is_graph && !layout_.weight) find_third_weight();
  }

  /// The first column that holds no end.
  [[nodiscard]] std::size_t third() const {
    std::size_t column = sheet_.first;
    while (column == layout_.first || column == layout_.second) ++column;
    return column;
  }

  [[nodiscard]] bool has_dictionaries() const {
    return std::ranges::any_of(sheet_.sample, [&](const Row& row) {
      return row.size() > third() && is_dictionary(row[third()]);
    });
  }

  void pick_weight(const std::string& name) {
    if (has_dictionaries() && (!find_column(sheet_.names, name) || parse_integer(name))) {
      if (parse_integer(name)) return find_key();
      layout_.weight = third();
      layout_.key = name;
      return;
    }
    layout_.weight = column(name);
    if (layout_.weight == layout_.first || layout_.weight == layout_.second)
      fail_on_columns("the weight's column also holds ids");
  }

  void find_key() {
    std::vector<Attribute> keys;
    constexpr std::size_t most_keys = 100;  // Each entry is compared with all of them.
    for (const Row& row : sheet_.sample) {
      if (row.size() <= third() || !is_dictionary(row[third()])) continue;
      for (Dictionary entries(sheet_.rows.text(), row[third()]); entries.next();) {
        if (keys.size() < most_keys &&
            std::ranges::count(keys, entries.key(), &Attribute::name) == 0)
          keys.push_back({std::string(entries.key()), parse_number(entries.value()).has_value()});
      }
    }
    const WeightChoice choice = choose_weight(keys);
    warn_of_other_weight(choice, keys, sheet_.rows.text().name(), options_.warn);
    layout_.weight = third();
    layout_.key = choice.weight ? keys[*choice.weight].name : "weight";
    layout_.weight_is_optional = true;
  }

  void find_named_weight() {
    std::vector<Attribute> columns(sheet_.names.size());
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const bool is_member = i >= layout_.second && i < layout_.second + layout_.member_columns;
      if (i != layout_.first && !is_member)
        columns[i] = {std::string(sheet_.names[i]), is_number_column(sheet_, i)};
    }
    WeightChoice choice = choose_weight(columns);
    if (choice.weight && !weighs_the_edge(columns[*choice.weight].name, layout_.format)) return;
    layout_.weight = choice.weight;
    if (layout_.format != GraphFormat::graph || (options_.weighted && !choice.weight)) return;
    if (!choice.weight && choice.alternative == third()) {
      // A header that does not even name the ends leaves the columns in their usual order.
      if (sheet_.roles.format != GraphFormat::graph) choice.alternative.reset();
      if (!choice.alternative || has_third_weight(sheet_)) layout_.weight = choice.weight = third();
    }
    warn_of_other_weight(choice, columns, sheet_.rows.text().place(top()), options_.warn);
  }

  void find_third_weight() {
    if (!sheet_.names.empty() && !contradicts_header() && !options_.weighted) return;
    layout_.weight = third();
    layout_.weight_is_optional = !options_.weighted;
    if (sheet_.sample[0].size() > third() + 1 && !options_.weighted && !konect_header(sheet_)) {
      notify(options_.warn,
             sheet_.rows.text().place(top()) +
                 ": the third column is taken as the weight, and the later ones are passed over",
             "columns");
    }
  }

  const Sheet& sheet_;
  const GraphOptions& options_;
  Content content_;
  Layout layout_;
};

}  // namespace

Layout choose_layout(const Sheet& sheet, const GraphOptions& options, Content content) {
  return LayoutChooser(sheet, options, content).choose();
}

std::string describe_columns(const Sheet& sheet, const Layout& layout) {
  std::vector<std::size_t> columns = {layout.first, layout.second};
  const std::size_t width = sheet.sample[0].size();
  if (layout.weight && !layout.key && *layout.weight < std::max(width, sheet.names.size()))
    columns.push_back(*layout.weight);
  const bool is_plain = layout.first == 0 && layout.second == 1 && width <= (layout.weight ? 3 : 2);
  if (sheet.names.empty() && (is_plain || layout.format == GraphFormat::named)) return "";
  std::vector<std::string> spelled;
  spelled.reserve(columns.size());
  for (const std::size_t column : columns) {
    const bool is_named = column < sheet.names.size() && !sheet.names[column].empty();
    spelled.push_back(is_named ? std::string(sheet.names[column]) : std::to_string(column + 1));
  }
  return fmt::format("columns {}", fmt::join(spelled, ", "));
}

void refuse_wide_row(const Cells& row, std::size_t width) {
  row.fail(fmt::format(
      "the line has {} cells, where the table has {}; write decimals with a point, and put a name "
      "that holds the separator in double quotes",
      row.row().size(), width));
}

void refuse_empty_cell(const Cells& row, std::size_t column, std::string_view what) {
  row.fail(fmt::format("{} is missing: column {} is empty", what, column + 1));
}

}  // namespace dsfm::io
