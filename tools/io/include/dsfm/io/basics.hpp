// What every reader and writer shares.
//
// A reader takes "-" for standard input, unpacks gzip, and takes text in UTF-8, UTF-16 or UTF-32
// with any line ends. A writer takes "-" for standard output. It replaces a regular file only once
// there is room for the whole, and keeps that file's owner, permissions and links.
//
// A fault in a file is a FileError, and a fault in an argument a std::invalid_argument.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "dsfm/export.hpp"

namespace dsfm::io {

/// A file cannot be read, understood or written. The message names it, and the line if there is
/// one.
class DSFM_API FileError : public std::runtime_error {
 public:
  /// `option` is not copied, so it must be a string literal.
  FileError(std::string_view place, std::string_view cause, const char* option = "")
      : std::runtime_error(std::string(place) + ": " + std::string(cause)), option_(option) {}

  /// An option under which the file might be read, spelled as in a Warning. It may be empty.
  [[nodiscard]] const char* option() const { return option_; }

 private:
  const char* option_;
};

/// Something that a reader or a writer accepted, but that the user should know of.
struct Warning {
  std::string message;
  /// If the warning is about a guess: the field of the options that settles it, perhaps with a
  /// value, such as "weighted" or "format adjacency".
  std::string option = {};
  /// If `option` changes the reading: one that keeps it, without the warning. It may be empty.
  std::string otherwise = {};
};

/// Gets each warning. If it is empty, they are dropped.
using Warn = std::function<void(const Warning&)>;

struct ReadOptions {
  Warn warn = {};
};

/// How a file spells the things that the library numbers from 0: as consecutive numbers, or by
/// name.
class DSFM_API Names {
 public:
  /// No names yet.
  Names() = default;
  /// The numbers first, first + 1, … Throws std::invalid_argument for a negative count.
  Names(int first, int count);

  [[nodiscard]] int size() const { return count_; }
  /// Nothing unless the names are consecutive numbers.
  [[nodiscard]] std::optional<int> first_number() const { return first_; }
  /// Throws std::out_of_range unless the index is from 0 to size() − 1.
  [[nodiscard]] std::string operator[](int index) const;
  [[nodiscard]] std::optional<int> find(std::string_view name) const;

  /// Returns the name's index, which is the next free one if the name is new. Consecutive numbers
  /// take no new name, and throw std::invalid_argument.
  int add(std::string_view name);

 private:
  struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  std::optional<int> first_;
  int count_ = 0;
  std::vector<std::string> spelled_;
  std::unordered_map<std::string, int, Hash, std::equal_to<>> indices_;
};

/// Lists of indices, laid end to end: list i is members[starts[i] … starts[i + 1]).
struct Lists {
  std::vector<std::size_t> starts{0};
  std::vector<int> members = {};

  [[nodiscard]] std::size_t size() const { return starts.size() - 1; }
  [[nodiscard]] std::span<const int> operator[](std::size_t list) const {
    return std::span(members).subspan(starts[list], starts[list + 1] - starts[list]);
  }
};

}  // namespace dsfm::io
