#include "io/graphs/sheet.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "io/base/words.hpp"
#include "io/text/scanner.hpp"

namespace dsfm::io {
namespace {

/// Enough to show what each column holds.
constexpr std::size_t most_sample_rows = 1000;
constexpr std::size_t most_sample_cells = 200'000;
/// Lines above a header, such as a report's name and its date.
constexpr int most_titles = 3;

std::vector<Row> sample_of(Cells rows) {
  std::vector<Row> sample;
  for (std::size_t cells = 0;
       sample.size() < most_sample_rows && cells < most_sample_cells && rows.next();) {
    cells += sample.emplace_back(rows.row()).size();
  }
  return sample;
}

std::vector<std::string_view> leading_comments(const Text& text) {
  std::vector<std::string_view> comments;
  for (Scanner scanner(text); !scanner.finished() && !scanner.has_field();) {
    std::string_view line = scanner.skip_line();
    line.remove_prefix(std::min(line.find_first_not_of("#%"), line.size()));
    if (!trimmed(line).empty()) comments.push_back(trimmed(line));
  }
  return comments;
}

bool every_row(const Sheet& sheet, const auto& test) {
  return !sheet.sample.empty() && std::ranges::all_of(sheet.sample, test);
}

bool is_spelled_number(std::string_view cell) {
  return parse_number(with_decimal_point(cell)).has_value();
}

bool is_boolean(std::string_view cell) { return cell.empty() || parse_boolean(cell).has_value(); }

/// R, and pandas between blanks, leave no cell in the header for the names of the rows. Those are
/// numbers in quotes, or consecutive ones where nothing else would explain the missing cell.
bool lacks_corner(const Sheet& sheet) {
  if (sheet.sample.empty()) return false;
  const bool may_count =
      sheet.rows.delimiter() != ',' && (sheet.header.starts_with(' ') || sheet.header_width > 2);
  std::int64_t number = sheet.sample[0][0] == "0" ? 0 : 1;
  return every_row(sheet, [&](const Row& row) {
    return row.size() == sheet.header_width + 1 && is_spelled_number(row[0]) &&
           (row[0].data()[-1] == '"' || (may_count && parse_integer(row[0]) == number++));
  });
}

/// Whether the line is "0,1,2", as a data frame writes it over columns with no names, above a
/// column of words or of fractions.
bool numbers_its_columns(const Sheet& sheet) {
  const auto is_next = [number = 0](std::string_view name) mutable {
    return name == std::to_string(number++);
  };
  if (sheet.rows.delimiter() == ' ' || sheet.names.size() < 2 ||
      !std::ranges::all_of(sheet.names, is_next))
    return false;
  return every_row(sheet, [](const Row& row) {
    return !holds_only_numbers(row[0]) || (row.size() > 2 && row[2].find('.') != row[2].npos);
  });
}

/// Over columns with no names, a data frame writes their numbers, from 0.
bool has_index_column(const Sheet& sheet) {
  const auto is_column = [number = 0](std::string_view name) mutable {
    return !parse_number(name) || parse_integer(name) == number++;
  };
  return sheet.names[0].empty() && std::ranges::all_of(sheet.names, is_column) &&
         every_row(sheet, [](const Row& row) { return parse_number(row[0]).has_value(); });
}

bool has_only_words(const Row& names) {
  return std::ranges::none_of(
      names, [](std::string_view name) { return !name.empty() && holds_only_numbers(name); });
}

/// Whether the names of the first two columns are also in the data, or others like them.
bool names_recur(const Sheet& sheet) {
  const std::size_t last = sheet.names.size() - 1;
  const std::string_view first = sheet.names[std::min(sheet.roles.first, last)];
  const std::string_view second = sheet.names[std::min(sheet.roles.second, last)];
  return std::ranges::any_of(sheet.sample, [&](const Row& row) {
    return std::ranges::any_of(row, [&](std::string_view cell) {
      return !is_numeric(cell) && (have_one_stem(cell, first) || have_one_stem(cell, second));
    });
  });
}

/// Words such as "team" and "item" may also meet in a list of sets, whose lines differ in length.
bool fits_rows(const Sheet& sheet) {
  const GraphFormat format = sheet.roles.format;
  if ((format != GraphFormat::graph && format != GraphFormat::incidence) || sheet.names.size() <= 3)
    return true;
  const auto fitting = std::ranges::count_if(sheet.sample, [&](const Row& row) {
    return sheet.rows.delimiter() == ' '
               ? row.size() == sheet.header_width
               : row.size() > std::max(sheet.roles.first, sheet.roles.second) &&
                     row.size() <= sheet.header_width;
  });
  return 10 * fitting >= 9 * std::ssize(sheet.sample) - 9;
}

bool has_number_column(const Sheet& sheet) {
  constexpr std::size_t most_columns = 100;  // Each takes a pass over the sample.
  for (std::size_t column = 0; column < std::min(sheet.names.size(), most_columns); ++column) {
    if (!sheet.names[column].empty() && is_number_column(sheet, column)) return true;
  }
  return false;
}

bool has_third_fraction(const Sheet& sheet) {
  const std::size_t third = sheet.first + 2;
  return is_number_column(sheet, third) && std::ranges::any_of(sheet.sample, [&](const Row& row) {
           return third < row.size() && is_fraction(row[third]);
         });
}

bool has_wanted_names(const Row& names, const std::vector<std::string>& columns) {
  const auto is_name = [](const std::string& column) { return !parse_integer(column); };
  const auto is_there = [&](const std::string& column) {
    return !is_name(column) || find_column(names, column);
  };
  return std::ranges::any_of(columns, is_name) && std::ranges::all_of(columns, is_there);
}

enum class Likelihood { no, perhaps, yes };

Likelihood judge_header(const Sheet& sheet, const GraphOptions& options, bool after_title) {
  using enum Likelihood;
  if (has_wanted_names(sheet.names, options.columns)) return yes;
  const bool only_words = has_only_words(sheet.names);
  const bool over_numbers = only_words && has_number_column(sheet);
  const bool recur = names_recur(sheet);
  const bool states = sheet.roles.format != GraphFormat::automatic;
  if ((sheet.roles.is_certain && !recur && fits_rows(sheet)) || (states && over_numbers))
    return after_title && (sheet.names.size() == 1 || sheet.sample.empty()) ? no : yes;
  if (only_words && sheet.names.size() > 1 && first_boolean_column(sheet)) return yes;
  if (after_title) return no;
  if (sheet.has_index || numbers_its_columns(sheet)) return yes;
  if (!only_words || sheet.sample.empty()) return no;
  if (every_row(sheet, [](const Row& row) { return std::ranges::all_of(row, holds_only_numbers); }))
    return yes;
  if (options.format == GraphFormat::table) return yes;
  const bool is_usual = std::ranges::all_of(sheet.names, is_usual_column_name);
  // Short names, as in "a1 a2", are likelier nodes, unless they are in R's quotes.
  const bool is_long = sheet.names.back().size() > 3 || sheet.header.starts_with('"');
  if (recur || !(over_numbers || is_usual || (states && is_long && fits_rows(sheet)))) return no;
  const bool has_columns =
      options.weighted || !options.columns.empty() ||
      (options.format != GraphFormat::automatic && options.format != GraphFormat::edges);
  return has_columns || has_third_fraction(sheet) ? yes : perhaps;
}

std::size_t first_filled(const Row& row) {
  return static_cast<std::size_t>(std::ranges::find_if_not(row, &std::string_view::empty) -
                                  row.begin());
}

/// The sheet that the row at hand would be the header of.
Sheet sheet_under(const Cells& header) {
  Sheet sheet{.rows = header, .names = header.row(), .header = header.line()};
  sheet.rows.mark_header();
  sheet.header_width = header.full_width();
  sheet.sample = sample_of(sheet.rows);
  if (has_only_words(sheet.names) && lacks_corner(sheet)) {
    sheet.names.insert(sheet.names.begin(), sheet.header.substr(0, 0));
    ++sheet.header_width;
  }
  sheet.has_index = has_index_column(sheet);
  sheet.first = first_filled(sheet.names);
  sheet.roles = roles_of(sheet.names);
  for (std::size_t column = sheet.first; column < sheet.names.size(); ++column) {
    if (!names_a_note(sheet.names[column])) continue;
    const auto has_text = [&](const Row& row) {
      return column < row.size() && !is_boolean(row[column]);
    };
    if (sheet.names[column].empty() || std::ranges::any_of(sheet.sample, has_text))
      sheet.notes.insert(column);
  }
  return sheet;
}

/// As SNAP's "# FromNodeId ToNodeId", or "# columns: u v w". It must fit the widest row.
void take_names_from_comments(Sheet& sheet, const GraphOptions& options) {
  constexpr std::size_t most_comments = 20;  // The names stand close above the data.
  if (sheet.sample.empty()) return;
  const std::size_t width = sheet.widest();
  for (std::size_t back = 1; back <= std::min(most_comments, sheet.comments.size()); ++back) {
    const std::string_view comment = sheet.comments[sheet.comments.size() - back];
    const std::string_view words = comment.substr(comment.rfind(':') + 1);
    if (words.find('"') != std::string_view::npos) continue;
    Cells cells(sheet.rows.text());
    cells.read_comment(words);
    const Row& names = cells.row();
    if (names.size() != width || !has_only_words(names)) continue;
    ColumnRoles roles = roles_of(names);
    const bool is_prose =
        roles.format == GraphFormat::graph ? roles.second != roles.first + 1 : !roles.is_certain;
    if ((is_prose || roles.format == GraphFormat::automatic) &&
        !has_wanted_names(names, options.columns))
      continue;
    sheet.names = names;
    sheet.roles = roles;
    sheet.header = comment;
    sheet.header_is_comment = true;
    sheet.header_width = names.size();
    return;
  }
}

}  // namespace

Sheet read_sheet(const Text& text, const GraphOptions& options) {
  Sheet plain{.rows = Cells(text), .comments = leading_comments(text)};
  Cells line = plain.rows;
  for (int titles = 0; titles <= most_titles && line.next(); ++titles, line.forget_delimiter()) {
    Sheet sheet = sheet_under(line);
    const Likelihood is_header = judge_header(sheet, options, titles > 0);
    if (is_header == Likelihood::perhaps) plain.possible_header = sheet.header;
    if (is_header != Likelihood::yes) continue;
    sheet.comments = std::move(plain.comments);
    return sheet;
  }
  plain.sample = sample_of(plain.rows);
  if (!plain.sample.empty()) plain.first = first_filled(plain.sample[0]);
  if (options.format != GraphFormat::edges) take_names_from_comments(plain, options);
  return plain;
}

std::optional<Cells> find_value_header(const Text& text) {
  Cells line(text);
  for (int titles = 0; titles <= most_titles && line.next(); ++titles, line.forget_delimiter()) {
    const std::array corner{Attribute{std::string(line[0])}};
    const bool has_numbers = std::ranges::any_of(line.row(), is_spelled_number);
    Cells below = line;
    if (!below.next()) break;
    const bool is_named = !has_numbers || line[0].empty() || find_node_column(corner);
    if (is_named && line.row().size() > 1 && below.full_width() == line.full_width() &&
        std::ranges::any_of(below.row(), is_spelled_number))
      return line;
    // A title may hold a year, but is no row of the table.
    if (has_numbers && (is_spelled_number(line[0]) || below.full_width() == line.full_width()))
      break;
  }
  return std::nullopt;
}

std::optional<std::size_t> find_column(const Row& names, std::string_view name) {
  if (const auto number = parse_integer(name))
    return *number >= 1 ? std::optional<std::size_t>(*number - 1) : std::nullopt;
  auto found = std::ranges::find(names, name);
  if (found == names.end()) found = std::ranges::find(names, lower_case(name), lower_case);
  if (found == names.end()) return std::nullopt;
  return static_cast<std::size_t>(found - names.begin());
}

bool is_number_column(const Sheet& sheet, std::size_t column) {
  const auto is_filled = [&](const Row& row) {
    return column < row.size() && !row[column].empty();
  };
  return std::ranges::any_of(sheet.sample, is_filled) && every_row(sheet, [&](const Row& row) {
           return !is_filled(row) || is_spelled_number(row[column]);
         });
}

bool holds_booleans(const Sheet& sheet, std::size_t first) {
  bool any = false;
  for (const Row& row : sheet.sample) {
    for (std::size_t column = first; column < row.size(); ++column) {
      if (sheet.notes.contains(column)) continue;
      if (!is_boolean(row[column])) return false;
      any = true;
    }
  }
  return any;
}

std::optional<std::size_t> first_boolean_column(const Sheet& sheet) {
  const std::size_t columns = sheet.names.size();
  if (columns < sheet.notes.size() + 2 || sheet.header_is_comment ||
      !every_row(sheet, [&](const Row& row) { return row.size() <= columns; }))
    return std::nullopt;
  if (holds_booleans(sheet, sheet.first) && !names_an_id(sheet.names[sheet.first]))
    return sheet.first;
  std::set<std::string_view> row_names;
  const auto has_own_name = [&](const Row& row) {
    return row.size() > sheet.first && row_names.insert(row[sheet.first]).second;
  };
  if (columns >= sheet.first + sheet.notes.size() + 3 && holds_booleans(sheet, sheet.first + 1) &&
      every_row(sheet, has_own_name))
    return sheet.first + 1;
  return holds_booleans(sheet, sheet.first) ? std::optional(sheet.first) : std::nullopt;
}

}  // namespace dsfm::io
