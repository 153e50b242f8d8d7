#include "io/graphs/column.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "io/base/messages.hpp"
#include "io/base/words.hpp"
#include "io/graphs/layout.hpp"
#include "io/text/records.hpp"

namespace dsfm::io {
namespace {

bool is_word(std::string_view field) {
  return field.find_first_of("0123456789+-.") != 0 && !parse_number(field) &&
         lower_case(field) != "nan";
}

/// A mistyped first number, or a known id without a number, is an error, and not a header.
bool is_header(const Records& records, const Names& names) {
  const std::string_view last = records.fields().back();
  const std::string_view first = records.fields().front();
  if (records.has_empty_corner()) return true;
  if (names.find(first)) return false;
  if (names.first_number() && records.fields().size() > 1 && is_word(first)) return true;
  return is_word(last);
}

/// The columns that matter in a table that has others too, such as "id,cost,Remarks".
struct NamedColumns {
  /// At the header.
  Cells rows;
  std::optional<std::size_t> id;
  std::size_t value = 0;
  std::size_t width = 0;
};

std::optional<NamedColumns> find_named_columns(const Text& text) {
  const std::optional<Cells> found = find_value_header(text);
  const auto is_name = [](std::string_view cell) { return cell.empty() || is_word(cell); };
  if (!found || !std::ranges::all_of(found->row(), is_name)) return std::nullopt;
  const Cells& header = *found;
  Cells first = header;
  first.next();
  std::optional<std::size_t> id;
  std::vector<Attribute> columns(header.row().size());
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (!id && names_an_id(header[i])) {
      id = i;
    } else {
      columns[i] = {std::string(header[i]), Scanner(text).number_in(first[i]).has_value()};
    }
  }
  const WeightChoice choice = choose_weight(columns);
  const auto value = choice.weight ? choice.weight : choice.alternative;
  if (!value || (columns.size() < 3 && !id && (*value > 0 || !choice.weight))) return std::nullopt;
  columns[*value] = {};
  if (const auto other = choose_weight(columns).alternative;
      other && (!choice.weight || choice.alternative)) {
    header.fail(fmt::format("either {} or {} may hold the values; leave one out",
                            in_quotes(header[*value]), in_quotes(header[*other])));
  }
  return NamedColumns{header, id || *value == 0 ? id : 0, *value, header.full_width()};
}

class ColumnReader {
 public:
  ColumnReader(const Text& text, const Names& names, const ColumnRules& rules)
      : text_(text),
        names_(names),
        rules_(rules),
        records_(text),
        table_(find_named_columns(text)) {
    advance();
    for (int header = 0; !table_ && header < most_headers && more_ && is_header(records_, names);
         ++header) {
      named_columns_ = records_.fields().size() + (records_.has_empty_corner() ? 1 : 0);
      advance();
    }
  }

  std::vector<double> read() { return more_ && fields_.size() == 2 ? by_id() : in_order(); }

 private:
  /// A title, and the column's name.
  static constexpr int most_headers = 2;

  void advance() {
    if (!table_) {
      more_ = records_.next();
      line_ = records_.line();
      fields_ = records_.fields();
      return;
    }
    Cells& rows = table_->rows;
    more_ = rows.next();
    line_ = rows.line();
    fields_.clear();
    if (table_->id) fields_.push_back(rows[*table_->id]);
    fields_.push_back(rows[table_->value]);
    if (more_) check_width(rows, table_->width);
  }

  [[nodiscard]] double value(std::size_t fields) const {
    if (fields_.size() != fields) {
      text_.fail(line_.data(), fmt::format("expected {}, found {}",
                                           fields == 1 ? "one number (decimals take a point)"
                                                       : "an id and a number",
                                           in_quotes(line_)));
    }
    const double number = Scanner(text_).to_number("the value", fields_.back());
    if (rules_.allowed != nullptr && !rules_.allowed(number)) {
      text_.fail(line_.data(),
                 fmt::format("the value must be {}, not {}", rules_.allowed_text, number));
    }
    return number;
  }

  std::vector<double> in_order() {
    std::vector<double> values;
    for (; more_; advance()) values.push_back(value(1));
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
    const std::string_view first_line = line_;
    bool ambiguous = !table_ && named_columns_ < 2;
    for (; more_; advance()) {
      ambiguous = ambiguous && could_be_decimal(line_);
      const double number = value(2);
      const auto index = names_.find(fields_[0]);
      if (!index || !std::isnan(values[*index])) {
        text_.fail(line_.data(),
                   fmt::format("{} {} {}{}", rules_.noun, in_quotes(fields_[0]),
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
  Records records_;
  std::optional<NamedColumns> table_;
  bool more_ = false;
  std::string_view line_;
  /// Of that line, without the columns that are passed over.
  Row fields_;
  std::size_t named_columns_ = 0;
};

}  // namespace

std::vector<double> read_column(const Text& text, const Names& names, const ColumnRules& rules) {
  return ColumnReader(text, names, rules).read();
}

}  // namespace dsfm::io
