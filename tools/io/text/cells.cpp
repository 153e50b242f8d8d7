#include "io/text/cells.hpp"

#include <algorithm>

#include "io/base/words.hpp"
#include "io/text/punctuation.hpp"

namespace dsfm::io {
namespace {

bool is_comment_sign(char c) { return c == '#' || c == '%'; }

const char* line_end(const char* at) {
  while (*at != '\n') ++at;
  return at;
}

const char* after_blanks(const char* at, char delimiter = '\0') {
  while (is_blank(*at) && (*at != delimiter || delimiter == ' ')) ++at;
  return at;
}

/// What stands between the words of a line.
struct Gaps {
  bool tab = false;
  bool semicolon = false;
  bool comma = false;
  /// Only spaces, between the first two words or between any two.
  bool first_space = false;
  bool space = false;
  /// How many words the line starts with that are numbers, and how many it has.
  int numbers = 0;
  int words = 0;

  void see(std::string_view gap, bool is_inner) {
    const auto has = [&](char c) { return gap.find(c) != std::string_view::npos; };
    semicolon = semicolon || has(';');
    comma = comma || has(',');
    if (!is_inner || has(';') || has(',')) return;
    (has('\t') ? tab : space) = true;
    first_space = first_space || (space && words == 1);
  }
};

char delimiter_of(const char* at) {
  const char* const end = line_end(at);
  const bool has_bar = std::find(at, end, '|') != end;
  Gaps gaps;
  for (;; ++gaps.words) {
    const char* const word = std::find_if_not(at, end, is_separator);
    const bool is_last = word == end || (gaps.words > 0 && is_comment_sign(*word) &&
                                         is_blank(word[-1]) && is_blank(word[1]));
    gaps.see({at, word}, gaps.words > 0 && !is_last);
    if (is_last || (*word == '{' && gaps.words >= 2)) break;
    at = std::find_if(*word == '"' ? std::find(word + 1, end, '"') : word, end, is_separator);
    if (gaps.numbers == gaps.words && is_numeric({word, at})) ++gaps.numbers;
  }
  // A space between numbers is no part of a name, and "1 2 0,5" has a decimal comma.
  if (gaps.first_space && gaps.numbers >= 2) return ' ';
  if (gaps.tab) return gaps.space && gaps.numbers == gaps.words ? ' ' : '\t';
  return gaps.semicolon ? ';' : gaps.comma ? ',' : has_bar && gaps.words == 1 ? '|' : ' ';
}

}  // namespace

bool holds_only_numbers(std::string_view cell) {
  const char* const end = cell.data() + cell.size();
  for (const char* at = cell.data(); (at = std::find_if_not(at, end, is_separator)) != end;) {
    const std::string_view word(at, std::find_if(at, end, is_separator));
    if (!is_numeric(word)) return false;
    at += word.size();
  }
  return true;
}

Cells::Cells(const Text& text)
    : text_(&text), at_(text.content().data()), end_(at_ + text.content().size()) {
  // Excel's hint on a file's first line.
  if (lower_case(text.content().substr(0, 4)) == "sep=") at_ = line_end(at_) + 1;
}

bool Cells::next() {
  while (at_ != end_) {
    const char* const first = after_blanks(at_);
    if (*first == '\n' || is_comment_sign(*first)) {
      at_ = line_end(first) + 1;
      continue;
    }
    const bool decides = delimiter_ == '\0';
    split(at_);
    if (!row_.empty() && line_ != header_) return true;
    if (decides) forget_delimiter();
  }
  return false;
}

void Cells::read_comment(std::string_view words) {
  forget_delimiter();
  split(words.data());
}

void Cells::split(const char* begin) {
  const bool decides = delimiter_ == '\0';
  if (decides) {
    delimiter_ = delimiter_of(begin);
    first_width_ = 0;
  }
  row_.clear();
  const char* stop = delimiter_ == ' ' ? take_words(begin) : take_cells(begin, delimiter_);
  // Numbers need not be separated as their header is.
  if (row_.size() == 1 && first_width_ > 1 && holds_only_numbers(row_[0])) {
    row_.clear();
    const char own = delimiter_of(begin);
    stop = own == ' ' ? take_words(begin) : take_cells(begin, own);
  }
  line_ = {begin, line_end(stop)};
  at_ = line_.data() + line_.size() + 1;
  full_width_ = row_.size();
  if (decides) first_width_ = full_width_;
  while (!row_.empty() && row_.back().empty()) row_.pop_back();
}

const char* Cells::take_words(const char* at) {
  while (*(at = after_blanks(at)) != '\n' && !is_comment_sign(*at)) {
    const char* stop = *at == '"' || *at == '{' ? take_enclosed(at, ' ') : nullptr;
    if (stop == nullptr) {
      for (stop = at + 1; *stop > ' ' || (*stop != '\n' && !is_blank(*stop));) ++stop;
      row_.emplace_back(at, stop);
    }
    at = stop;
  }
  return at;
}

const char* Cells::take_cells(const char* at, char delimiter) {
  for (;; ++at) {
    // Most cells have no blank, quote or comment sign, all of which come before '&' in ASCII.
    const char* word = at;
    while (static_cast<unsigned char>(*word) >= '&' && *word != delimiter) ++word;
    if ((*word == delimiter || *word == '\n') && *at != '{') {
      row_.emplace_back(at, word);
      if (*(at = word) == '\n') return at;
      continue;
    }
    at = after_blanks(at, delimiter);
    const char* const stop = *at == '"' || *at == '{' ? take_enclosed(at, delimiter) : nullptr;
    at = stop != nullptr ? after_blanks(stop, delimiter) : take_plain(at, delimiter);
    if (*at != delimiter) return at;
  }
}

const char* Cells::take_plain(const char* at, char delimiter) {
  const char* stop = at;
  const char* sign = nullptr;
  for (; *stop != delimiter && *stop != '\n'; ++stop) {
    if (sign != nullptr || !is_comment_sign(*stop) || (stop == at && row_.empty()) ||
        !is_blank(stop[-1]))
      continue;
    const std::string_view before = trimmed({at, stop});
    const bool is_name = before.empty() ? row_.size() < first_width_ && !is_blank(stop[1])
                                        : stop[-1] != '\t' && continues_name(before, stop);
    if (!is_name) sign = stop;
  }
  // No comment hides a column that the table is known to have.
  const bool is_comment = sign != nullptr && (*stop == '\n' || row_.size() + 1 >= first_width_);
  if (is_comment) stop = sign;
  if (!is_comment || stop != at || delimiter != '\t') row_.push_back(trimmed({at, stop}));
  return stop;
}

const char* Cells::take_enclosed(const char* at, char delimiter) {
  if (*at == '{') {
    if (row_.size() < 2) return nullptr;
    const std::string_view rest(at, line_end(at));
    const std::size_t last = rest.rfind('}');
    row_.push_back(last == std::string_view::npos ? rest : rest.substr(0, last + 1));
    return at + row_.back().size();
  }
  const char* stop = at + 1;
  while ((stop = std::find(stop, end_, '"')) != end_ && stop[1] == '"') stop += 2;
  const char* const next = stop == end_ ? nullptr : after_blanks(stop + 1, delimiter);
  if (next != nullptr && (*next == delimiter || *next == '\n' || is_comment_sign(*next) ||
                          (delimiter == ' ' && next != stop + 1))) {
    row_.emplace_back(at + 1, stop);
    return stop + 1;
  }
  // Quotes around only the start of a cell are part of its name.
  if (std::find(at, stop, '\n') != stop) text_->fail(at, "a quotation mark is not closed");
  return nullptr;
}

}  // namespace dsfm::io
