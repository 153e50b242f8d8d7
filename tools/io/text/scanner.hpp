// Splits text into lines and fields.
#pragma once

#include <cstdint>
#include <string_view>

#include "io/base/words.hpp"
#include "io/text/text.hpp"

namespace dsfm::io {

/// Fields are separated by blanks. A field that starts with # or % begins a comment, which runs to
/// the end of its line. Errors name the line that the scanner is on.
class Scanner {
 public:
  explicit Scanner(const Text& text)
      : text_(&text), at_(text.content().data()), end_(at_ + text.content().size()) {}

  /// Goes on from the start of a line.
  void move_to(const char* line) { at_ = line; }

  /// Moves to the next field, on any line. Returns false at the end of the text.
  bool seek_field() {
    while (!finished() && !has_field()) skip_line();
    return !finished();
  }

  /// Whether this line has another field. The text must not be finished.
  bool has_field() {
    while (is_blank(*at_)) ++at_;
    return *at_ != '\n' && *at_ != '#' && *at_ != '%';
  }

  [[nodiscard]] bool finished() const { return at_ == end_; }
  /// After `has_field` said no: whether it is a comment that follows.
  [[nodiscard]] bool at_comment() const { return *at_ != '\n'; }
  /// Whether only blanks come before this place on its line.
  [[nodiscard]] bool starts_line() const;
  [[nodiscard]] std::size_t bytes_left() const { return static_cast<std::size_t>(end_ - at_); }
  [[nodiscard]] const char* position() const { return at_; }

  /// Returns the rest of the line, and moves to the start of the next.
  std::string_view skip_line() {
    const char* const begin = at_;
    while (*at_ != '\n') ++at_;
    return {begin, at_++};
  }

  /// Moves to the next line; it is an error if this one has another field.
  void end_line(std::string_view after);

  /// The next field on this line. `what` names it in errors: "a node", "the arc's capacity".
  std::string_view field(std::string_view what) {
    if (finished() || !has_field()) fail_missing(what);
    const char* const begin = at_;
    while (!is_blank(*at_) && *at_ != '\n') ++at_;
    return {begin, at_};
  }

  std::int64_t integer(std::string_view what, std::int64_t least, std::int64_t most) {
    if (const auto plain = plain_digits(); plain.value >= least && plain.value <= most) {
      at_ = plain.end;
      return plain.value;
    }
    return any_integer(what, least, most);
  }

  /// A finite number within the library's range.
  double number(std::string_view what) {
    if (const auto plain = plain_digits(); plain.value >= 0) {
      at_ = plain.end;
      return static_cast<double>(plain.value);
    }
    return to_number(what, field(what));
  }

  /// As `parse_number`, for a field of this text. It also takes a decimal comma, unless that could
  /// as well part thousands, which it cannot on a line of semicolons.
  [[nodiscard]] std::optional<double> number_in(std::string_view field) const;

  /// The same as `number`, for a field that has been read already.
  [[nodiscard]] double to_number(std::string_view what, std::string_view field) const;

  /// A number of 0 or more, or "inf".
  double weight(std::string_view what) {
    if (const auto plain = plain_digits(); plain.value >= 0) {
      at_ = plain.end;
      return static_cast<double>(plain.value);
    }
    return to_weight(what, field(what));
  }

  /// The same for a field that has been read already. An error names the `option`.
  [[nodiscard]] double to_weight(std::string_view what, std::string_view field,
                                 const char* option = "") const;

  [[noreturn]] void fail(std::string_view cause) const { text_->fail(at_, cause); }

 private:
  struct Digits {
    std::int64_t value;
    const char* end;
  };

  /// The next field if it is a short run of digits, as nearly all are; else the least integer.
  Digits plain_digits() {
    constexpr int exact_digits = 15;
    constexpr Digits other{INT64_MIN, nullptr};
    if (finished() || !has_field()) return other;
    Digits digits{0, at_};
    for (; *digits.end >= '0' && *digits.end <= '9'; ++digits.end) {
      if (digits.end - at_ == exact_digits) return other;
      digits.value = digits.value * 10 + (*digits.end - '0');
    }
    return is_blank(*digits.end) || *digits.end == '\n' ? digits : other;
  }

  std::int64_t any_integer(std::string_view what, std::int64_t least, std::int64_t most);
  [[noreturn]] void fail_missing(std::string_view what) const;

  const Text* text_;
  const char* at_;
  const char* end_;
};

}  // namespace dsfm::io
