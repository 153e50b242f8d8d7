// Turns the ids that a file spells into numbers from 0.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "dsfm/io/graphs.hpp"
#include "io/text/json.hpp"

namespace dsfm::io {

/// The name that a field spells. Throws FileError if no output could spell it again.
[[nodiscard]] std::string name_in(const Text& text, std::string_view field);

/// Each returns the index of an id of a JSON file, which is added if it is new. A fault in a key is
/// reported at `place`.
int add_json_id(Names& names, const JsonValue& id);
int add_json_key(Names& names, std::string_view key, const JsonValue& place);

/// Whole numbers run from 1, or from 0 if it occurs, up to the largest, used or not. Numbers too
/// sparse for that are taken in ascending order, and any other ids in order of appearance.
class IdList {
 public:
  explicit IdList(const Text& text);

  /// The field is a view into the text, and not empty. Throws FileError if it cannot be an id.
  void add(std::string_view field) {
    constexpr std::size_t digits_of_an_int = 9;
    if (!are_names_ && field.size() <= digits_of_an_int && (field[0] != '0' || field.size() == 1)) {
      unsigned number = 0;
      bool digits = true;
      for (const char c : field) {
        digits &= c >= '0' && c <= '9';
        number = number * 10 + static_cast<unsigned>(c - '0');
      }
      if (digits) return ids_.push_back(static_cast<int>(number));
    }
    add_other(field);
  }

  /// Whether every id so far is a whole number. Only then may `add_number` be used.
  [[nodiscard]] bool takes_numbers() const { return !are_names_; }
  void add_number(int id) { ids_.push_back(id); }

  [[nodiscard]] std::size_t size() const { return ids_.size(); }
  [[nodiscard]] bool has_words() const { return words_ > 0; }
  /// The first id that is a fraction, and so is likelier a weight. Empty if there is none.
  [[nodiscard]] std::string_view fraction() const { return fraction_; }

  /// Gives the hypergraph its nodes, and the ids as its pins. Warns of a name that seems not to be
  /// meant as one.
  void finish(NamedHypergraph& named, const Warn& warn);

 private:
  /// A whole number that is long, or is spelled as a table of floats spells it ("7.0").
  struct IrregularNumber {
    std::size_t place;
    std::int64_t value;
    std::string_view field;
  };

  void add_other(std::string_view field);
  void turn_to_names();
  int intern(std::string_view field);
  [[nodiscard]] Names number();

  const Text* text_;
  bool are_names_ = false;
  /// The numbers themselves, or the names' indices.
  std::vector<int> ids_;
  std::vector<IrregularNumber> irregulars_;
  Names names_;
  /// By name: whether it is no number.
  std::vector<bool> is_word_;
  std::size_t words_ = 0;
  /// The first of each kind.
  std::string_view first_word_;
  std::string_view fraction_;
  std::string_view missing_value_;
};

}  // namespace dsfm::io
