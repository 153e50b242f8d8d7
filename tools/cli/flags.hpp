// Declares a subcommand's arguments. It is a thin face on CLI11, whose header is too slow to
// compile in every subcommand's file.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "io/base/limits.hpp"
#include "io/base/messages.hpp"
#include "io/base/words.hpp"

namespace CLI {
class App;
}

namespace dsfm::cli {

/// The values that a numeric option takes.
struct Range {
  double least = 0;
  double most = io::limits::number;
};

inline constexpr Range any_number{-io::limits::number, io::limits::number};

/// An option's name, the word that stands for its value in the help, and what it is for.
struct Flag {
  std::string name;
  std::string value_name;
  std::string help;
  bool required = false;
};

/// A file that the command line asks to have written.
struct NamedOutput {
  std::string flag;
  std::string path;
};

/// The words for the values of a flag.
template <class Value>
struct Choices {
  using Entry = std::pair<std::string_view, Value>;
  std::vector<Entry> entries;

  Choices(std::initializer_list<Entry> list) : entries(list) {}

  /// Takes any letter case. Throws std::invalid_argument, with the words, for any other text.
  [[nodiscard]] Value operator()(std::string_view text) const {
    for (const auto& [word, value] : entries) {
      if (word == io::lower_case(text)) return value;
    }
    throw std::invalid_argument(io::in_quotes(text) + " is not one of " + joined(", "));
  }

  /// The value must have a word.
  [[nodiscard]] std::string word_for(Value value) const {
    return std::string(std::ranges::find(entries, value, &Entry::second)->first);
  }

  [[nodiscard]] std::string joined(std::string_view separator) const {
    std::string words;
    for (const auto& entry : entries)
      words.append(words.empty() ? "" : separator).append(entry.first);
    return words;
  }
};

/// The parts between the commas, without their outer blanks.
[[nodiscard]] std::vector<std::string> split_at_commas(std::string_view text);

class Flags {
 public:
  Flags(CLI::App& app, std::vector<NamedOutput>& outputs, std::string group = "Options")
      : app_(&app), outputs_(&outputs), group_(std::move(group)) {}

  /// Further options go under this heading of the help.
  [[nodiscard]] Flags group(const std::string& heading) const {
    return {*app_, *outputs_, heading};
  }

  /// A name without dashes is a positional argument. The help shows a number's default.
  void add(const Flag& flag, std::string& value);
  void add(const Flag& flag, double& value, Range range = {});
  void add(const Flag& flag, std::optional<double>& value, Range range = {});
  void add(const Flag& flag, int& value, Range range = {});
  void add(const Flag& flag, std::optional<std::int64_t>& value, Range range = {});
  /// It goes under the heading "Output".
  void add_output(const Flag& flag, std::string& path) const;
  template <class Value>
  void add_choice(const Flag& flag, Value& value, const Choices<Value>& choices) {
    add_parsed({flag.name, choices.joined("|"), flag.help}, value, choices,
               choices.word_for(value));
  }
  /// An option that may be given several times, with one value each time.
  void add_repeated(const Flag& flag, std::vector<std::string>& values);
  void add_switch(const std::string& name, const std::string& help, bool& value);
  /// `parse` gives the value of a text, or throws std::invalid_argument to refuse it.
  template <class Value, class Parse>
  void add_parsed(const Flag& flag, Value& value, Parse parse,
                  const std::string& shown_default = "") {
    add_option(
        flag, [&value, parse](const std::string& text) { value = parse(text); }, shown_default);
  }

  /// Takes, in order, every argument that nothing else does.
  void add_rest(std::vector<std::string>& arguments);

 private:
  void add_option(const Flag& flag, const std::function<void(const std::string&)>& read,
                  const std::string& shown_default = "");

  CLI::App* app_;
  std::vector<NamedOutput>* outputs_;
  std::string group_;
};

}  // namespace dsfm::cli
