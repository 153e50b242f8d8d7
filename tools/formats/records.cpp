#include "formats/records.hpp"

#include <algorithm>
#include <span>

#include "formats/words.hpp"

namespace dsfm::tools {

Records::Records(const Text& text)
    : text_(&text), scanner_(text), punctuation_(punctuation_of(text)) {
  // Excel's hint on a file's first line.
  if (lower_case(text.content().substr(0, 4)) == "sep=") scanner_.skip_line();
}

bool Records::next() {
  fields_.clear();
  while (fields_.empty() && scanner_.seek_field()) {
    line_ = scanner_.skip_line();
    split();
  }
  return !fields_.empty();
}

void Records::split() {
  const char* const end = line_.data() + line_.size();
  for (const char* at = line_.data();
       (at = std::find_if_not(at, end, is_separator)) != end && !starts_comment(line_, at);) {
    at = *at == '"' ? take_quoted(at) : take_cell(at);
  }
}

const char* Records::take_quoted(const char* at) {
  const char* const end = line_.data() + line_.size();
  const char* stop = at + 1;
  while ((stop = std::find(stop, end, '"')) != end && stop[1] == '"') stop += 2;
  if (stop == end) fail("a quotation mark is not closed");
  if (stop > at + 1) fields_.emplace_back(at + 1, stop);
  return stop + 1;
}

/// Words that the punctuation joins are one name, unless they are all numbers.
const char* Records::take_cell(const char* at) {
  const char* const end = line_.data() + line_.size();
  const std::size_t first = fields_.size();
  const char* stop = std::find_if(at, end, is_separator);
  if (punctuation_.commas_in_numbers && *stop == ',' && is_numeric({at, stop}) && stop[1] >= '0' &&
      stop[1] <= '9') {
    stop = std::find_if(stop + 1, end, is_separator);
  }
  fields_.emplace_back(at, stop);
  while (punctuation_.spaces_in_names) {
    const char* const gap = stop + (punctuation_.commas_in_names && *stop == ',' ? 1 : 0);
    const char* const word = std::find_if(gap, end, [](char c) { return c != ' '; });
    if (word == gap || word == end || is_delimiter(*word) || starts_comment(line_, word)) break;
    stop = std::find_if(word, end, is_separator);
    fields_.emplace_back(word, stop);
  }
  if (fields_.size() > first + 1 &&
      !std::ranges::all_of(std::span(fields_).subspan(first), is_numeric)) {
    fields_.resize(first);
    fields_.emplace_back(at, stop);
  }
  return stop;
}

}  // namespace dsfm::tools
