#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "io/base/messages.hpp"
#include "io/base/words.hpp"

namespace dsfm::cli {

/// The words for the values of a flag or a key.
template <class Value>
class Choices {
 public:
  struct Entry {
    std::string_view word;
    Value value;
  };

  Choices(std::initializer_list<Entry> entries) : entries_(entries) {}

  void add(Entry entry) { entries_.push_back(entry); }

  /// Takes any letter case. Throws std::invalid_argument, with the words, for any other text.
  [[nodiscard]] Value value_of(std::string_view text) const {
    const auto found = std::ranges::find(entries_, io::lower_case(text), &Entry::word);
    if (found != entries_.end()) return found->value;
    throw std::invalid_argument(io::in_quotes(text) + " is not one of " + joined(", "));
  }

  /// The value must have a word.
  [[nodiscard]] std::string word_for(Value value) const {
    return std::string(std::ranges::find(entries_, value, &Entry::value)->word);
  }

  [[nodiscard]] std::string joined(std::string_view separator) const {
    std::string words;
    for (const Entry& entry : entries_)
      words.append(words.empty() ? "" : separator).append(entry.word);
    return words;
  }

 private:
  std::vector<Entry> entries_;
};

}  // namespace dsfm::cli
