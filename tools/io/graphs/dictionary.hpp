// A dictionary as Python prints it, which networkx writes after an edge's ends.
#pragma once

#include <string_view>

#include "io/text/text.hpp"

namespace dsfm::io {

class Dictionary {
 public:
  /// The cell is a view into the text. Both this and `next` throw FileError for bad syntax.
  Dictionary(const Text& text, std::string_view cell);

  /// Moves to the next entry. Returns false after the last.
  bool next();
  /// Without quotes. The value of np.float64(0.5) is 0.5.
  [[nodiscard]] std::string_view key() const { return key_; }
  [[nodiscard]] std::string_view value() const { return value_; }

 private:
  /// Takes the text before the sign, where that is in no quotes or brackets, or else all the rest.
  std::string_view take_until(char sign);
  [[noreturn]] void fail() const;

  const Text* text_;
  std::string_view cell_;
  std::string_view rest_;
  std::string_view key_;
  std::string_view value_;
};

}  // namespace dsfm::io
