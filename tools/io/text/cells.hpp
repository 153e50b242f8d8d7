// The rows of a table, in which a cell's place gives it its meaning.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "dsfm/export.hpp"
#include "io/text/text.hpp"

namespace dsfm::io {

/// Views into the text, without outer blanks and quotes. Empty cells at the end are left out.
using Row = std::vector<std::string_view>;

/// The first row decides what separates the cells: tabs, semicolons, commas, blanks or bars. Unlike
/// Records, it keeps empty cells, and a cell in double quotes may span lines. From the third cell
/// on, a dictionary in braces is one cell. Empty rows and comments are passed over.
class DSFM_API Cells {
 public:
  explicit Cells(const Text& text);

  /// Moves to the next row. Returns false at the end of the text.
  bool next();
  /// Goes on from the start of a later line.
  void move_to(const char* line) { at_ = line; }
  /// Reads the words of a comment as a row.
  void read_comment(std::string_view words);
  /// Lets the next row decide the delimiter again, as after a title.
  void forget_delimiter() { delimiter_ = '\0'; }
  void split_at_blanks() { delimiter_ = ' '; }
  /// Takes this row as a header: where it comes again, as in files that were joined, it is skipped.
  void mark_header() { header_ = line_; }

  [[nodiscard]] const Row& row() const { return row_; }
  /// Empty beyond the row's end.
  [[nodiscard]] std::string_view operator[](std::size_t column) const {
    return column < row_.size() ? row_[column] : std::string_view(line_.data() + line_.size(), 0);
  }
  /// The number of the row's cells, with the empty ones at its end.
  [[nodiscard]] std::size_t full_width() const { return full_width_; }
  [[nodiscard]] std::string_view line() const { return line_; }
  /// The start of the line after this row.
  [[nodiscard]] const char* position() const { return at_; }
  /// A space stands for any run of blanks.
  [[nodiscard]] char delimiter() const { return delimiter_; }
  [[nodiscard]] const Text& text() const { return *text_; }

  [[noreturn]] void fail(std::string_view cause, const char* option = "") const {
    text_->fail(line_.data(), cause, option);
  }

 private:
  void split(const char* begin);
  /// Each adds cells from `at` on, and returns where they end.
  const char* take_words(const char* at);
  const char* take_cells(const char* at, char delimiter);
  const char* take_plain(const char* at, char delimiter);
  /// Returns null, and adds nothing, unless a whole cell in quotes or braces starts here.
  const char* take_enclosed(const char* at, char delimiter);

  const Text* text_;
  const char* at_;
  const char* end_;
  char delimiter_ = '\0';
  /// The full width of the row that decided the delimiter.
  std::size_t first_width_ = 0;
  std::size_t full_width_ = 0;
  std::string_view line_;
  std::string_view header_;
  Row row_;
};

/// Whether the cell is nothing but numbers and separators.
[[nodiscard]] bool holds_only_numbers(std::string_view cell);

}  // namespace dsfm::io
