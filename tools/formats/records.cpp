#include "formats/records.hpp"

#include <algorithm>

#include "formats/input_file.hpp"
#include "formats/words.hpp"

namespace dsfm::tools {
namespace {

bool is_delimiter(char c) { return c == ',' || c == ';' || c == '\t'; }
bool is_separator(char c) { return c == ' ' || is_delimiter(c); }
bool starts_comment(char c) { return c == '#' || c == '%'; }

/// Whether a delimiter stands between two fields of some line.
bool is_delimited(const Text& text) {
  Scanner scanner(text);
  while (scanner.seek_field()) {
    std::string_view line = scanner.skip_line();
    line = line.substr(0, std::min(line.find(" #"), line.find(" %")));
    while (!line.empty() && is_separator(line.back())) line.remove_suffix(1);
    bool in_quotes = false;
    for (const char c : line) {
      in_quotes = in_quotes != (c == '"');
      if (!in_quotes && is_delimiter(c)) return true;
    }
  }
  return false;
}

bool is_numeric(std::string_view text) {
  return text.find_first_not_of("0123456789+-.eE") == std::string_view::npos;
}

}  // namespace

Records::Records(const Text& text)
    : text_(&text), scanner_(text), spaces_in_names_(is_delimited(text)) {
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
  const char* at = line_.data();
  const char* const end = at + line_.size();
  while ((at = std::find_if_not(at, end, is_separator)) != end && !starts_comment(*at)) {
    const char* stop = std::find_if(at, end, is_separator);
    if (*at == '"') {
      for (stop = at + 1; (stop = std::find(stop, end, '"')) != end && stop[1] == '"';) stop += 2;
      if (stop == end) fail("a quotation mark is not closed");
      if (stop > at + 1) fields_.emplace_back(at + 1, stop);
      at = stop + 1;
      continue;
    }
    if (spaces_in_names_ && !is_numeric({at, stop})) {
      const char* word = std::find_if(stop, end, [](char c) { return c != ' '; });
      while (word != end && !is_delimiter(*word) && !starts_comment(*word)) {
        stop = std::find_if(word, end, is_separator);
        word = std::find_if(stop, end, [](char c) { return c != ' '; });
      }
    }
    fields_.emplace_back(at, stop);
    at = stop;
  }
}

}  // namespace dsfm::tools
