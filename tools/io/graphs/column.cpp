#include "io/graphs/column.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/graphs/layout.hpp"

namespace dsfm::io {
namespace {

bool is_word(std::string_view field) {
  return field.find_first_of("0123456789+-.") != 0 && !parse_number(field) &&
         lower_case(field) != "nan";
}

/// A mistyped first number, or a known id without a number, is an error, and not a header.
bool is_header(const ValueRows& records, const Names& names) {
  const std::string_view last = records.fields().back();
  const std::string_view first = records.fields().front();
  if (records.has_empty_corner()) return true;
  if (names.find(first)) return false;
  if (names.first_number() && records.fields().size() > 1 && is_word(first)) return true;
  return is_word(last);
}

/// Chooses the columns that matter, if the file is a table that has others too: "id,cost,Remarks".
void choose_named_columns(const Text& text, ValueRows& rows) {
  const std::optional<Cells> found = find_value_header(text);
  const auto is_name = [](std::string_view cell) { return cell.empty() || is_word(cell); };
  if (!found || !std::ranges::all_of(found->row(), is_name)) return;
  const Cells& header = *found;
  std::vector<Attribute> columns = columns_under(header);
  const auto id = static_cast<std::size_t>(std::ranges::find_if(header.row(), names_an_id) -
                                           header.row().begin());
  const bool has_id = id < columns.size();
  if (has_id) columns[id] = {};
  const WeightChoice choice = choose_weight(columns);
  const auto value = choice.weight ? choice.weight : choice.alternative;
  if (!value || (columns.size() < 3 && !has_id && (*value > 0 || !choice.weight))) return;
  columns[*value] = {};
  if (const auto other = choose_weight(columns).alternative;
      other && (!choice.weight || choice.alternative)) {
    header.fail(fmt::format("either {} or {} may hold the values; leave one out",
                            in_quotes(header[*value]), in_quotes(header[*other])));
  }
  rows.choose(header,
              has_id || *value > 0 ? std::vector{has_id ? id : 0, *value} : std::vector{*value});
}

class ColumnReader {
 public:
  ColumnReader(const Text& text, const Names& names, const ColumnRules& rules)
      : text_(text), names_(names), rules_(rules), rows_(text) {
    choose_named_columns(text, rows_);
    for (int headers = 0;
         rows_.next() && !rows_.is_table() && headers < most_headers && is_header(rows_, names);
         ++headers)
      named_columns_ = rows_.fields().size() + (rows_.has_empty_corner() ? 1 : 0);
  }

  std::vector<double> read() {
    return rows_.has_row() && rows_.fields().size() == 2 ? by_id() : in_order();
  }

 private:
  /// A title, and the column's name.
  static constexpr int most_headers = 2;

  [[nodiscard]] double value(std::size_t fields) const {
    if (rows_.fields().size() != fields) {
      rows_.fail(
          fmt::format("expected {}, found {}",
                      fields == 1 ? "one number (decimals take a point)" : "an id and a number",
                      in_quotes(rows_.line())));
    }
    const double number = Scanner(text_).to_number("the value", rows_.fields().back());
    if (rules_.allowed != nullptr && !rules_.allowed(number)) {
      rows_.fail(fmt::format("the value must be {}, not {}", rules_.allowed_text, number));
    }
    return number;
  }

  std::vector<double> in_order() {
    std::vector<double> values;
    for (; rows_.has_row(); rows_.next()) values.push_back(value(1));
    const auto rows = std::ssize(values);
    if (rows < names_.size() || (rows > names_.size() && !rules_.may_be_longer)) {
      throw FileError(text_.name(),
                      fmt::format("expected one number for each of the {} {}s, found {}",
                                  names_.size(), rules_.noun, rows));
    }
    return values;
  }

  std::vector<double> by_id() {
    std::vector<double> values(names_.size(), std::numeric_limits<double>::quiet_NaN());
    // "1,5" is an id and a number, or a number with a decimal comma. A header of two columns, or a
    // line that cannot be the latter, settles it.
    const std::string_view first_line = rows_.line();
    bool ambiguous = !rows_.is_table() && named_columns_ < 2;
    for (; rows_.has_row(); rows_.next()) {
      ambiguous = ambiguous && could_be_decimal(rows_.line());
      const double number = value(2);
      const auto index = names_.find(rows_.fields()[0]);
      if (!index || !std::isnan(values[*index])) {
        rows_.fail(fmt::format("{} {} {}{}", rules_.noun, in_quotes(rows_.fields()[0]),
                               index ? "is given twice" : "does not exist" + range_hint(names_),
                               ambiguous ? "; decimals take a point" : ""));
      }
      values[*index] = number;
    }
    if (ambiguous) {
      text_.fail(first_line.data(),
                 fmt::format("{} could be an id and a number, or one number with a decimal comma; "
                             "put a space after the id, or write decimals with a point",
                             in_quotes(first_line)));
    }
    std::ranges::replace_if(
        values, [](double v) { return std::isnan(v); }, rules_.fallback);
    return values;
  }

  [[nodiscard]] bool could_be_decimal(std::string_view line) const {
    const auto number =
        parse_number(with_decimal_point(line.substr(0, line.find_last_not_of(" \t") + 1)));
    return number && (rules_.allowed == nullptr || rules_.allowed(*number));
  }

  const Text& text_;
  const Names& names_;
  const ColumnRules& rules_;
  ValueRows rows_;
  std::size_t named_columns_ = 0;
};

}  // namespace

void ValueRows::choose(const Cells& header, std::vector<std::size_t> columns) {
  cells_ = header;
  columns_ = std::move(columns);
  width_ = header.full_width();
}

bool ValueRows::next() {
  has_row_ = cells_ ? cells_->next() : records_.next();
  if (!cells_ || !has_row_) return has_row_;
  check_width(*cells_, width_);
  chosen_.clear();
  for (const std::size_t column : columns_) chosen_.push_back((*cells_)[column]);
  return true;
}

void ValueRows::fail(std::string_view cause) const {
  if (cells_) cells_->fail(cause);
  records_.fail(cause);
}

std::vector<Attribute> columns_under(const Cells& header) {
  Cells below = header;
  below.next();
  const Scanner numbers(header.text());
  std::vector<Attribute> columns(header.row().size());
  for (std::size_t i = 0; i < columns.size(); ++i)
    columns[i] = {std::string(header[i]), numbers.number_in(below[i]).has_value()};
  return columns;
}

std::vector<double> read_column(const Text& text, const Names& names, const ColumnRules& rules) {
  return ColumnReader(text, names, rules).read();
}

}  // namespace dsfm::io
