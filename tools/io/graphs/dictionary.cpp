#include "io/graphs/dictionary.hpp"

#include "io/base/messages.hpp"
#include "io/base/words.hpp"

namespace dsfm::io {
namespace {

std::string_view without_python_marks(std::string_view word) {
  if ((word.starts_with("np.") || word.starts_with("Decimal(")) && word.ends_with(')')) {
    word.remove_prefix(word.find('(') + 1);
    word.remove_suffix(1);
  }
  if (word.starts_with("u'")) word.remove_prefix(1);
  while (word.size() > 1 && (word[0] == '\'' || word[0] == '"') && word.back() == word[0])
    word = word.substr(1, word.size() - 2);
  return word;
}

}  // namespace

Dictionary::Dictionary(const Text& text, std::string_view cell) : text_(&text), cell_(cell) {
  if (!cell.starts_with('{') || !cell.ends_with('}')) fail();
  rest_ = cell.substr(1, cell.size() - 2);
}

bool Dictionary::next() {
  if (trimmed(rest_).empty()) return false;
  key_ = take_until(':');
  if (trimmed(rest_).empty()) fail();
  value_ = take_until(',');
  // As in {'weight': 0,5}.
  if (key_.find(',') != std::string_view::npos && is_numeric(key_.substr(0, 1))) fail();
  return true;
}

std::string_view Dictionary::take_until(char sign) {
  char quote = '\0';
  int depth = 0;
  std::size_t at = 0;
  for (; at < rest_.size() && (rest_[at] != sign || quote != '\0' || depth > 0); ++at) {
    const char c = rest_[at];
    if (quote != '\0') {
      at += c == '\\' ? 1 : 0;
      if (c == quote) quote = '\0';
    } else if (c == '\'' || c == '"') {
      quote = c;
    } else {
      depth += static_cast<int>(c == '(' || c == '[' || c == '{');
      depth -= static_cast<int>(c == ')' || c == ']' || c == '}');
    }
  }
  if (quote != '\0' || depth != 0) fail();
  const std::string_view taken = rest_.substr(0, at);
  rest_.remove_prefix(std::min(at + 1, rest_.size()));
  return without_python_marks(trimmed(taken));
}

void Dictionary::fail() const {
  text_->fail(cell_.data(), in_quotes(cell_) + " is not a dictionary such as {'weight': 5}");
}

}  // namespace dsfm::io
