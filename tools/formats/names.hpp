#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace dsfm::tools {

/// How a file spells the things that the library numbers from 0: as consecutive numbers, or by
/// name.
class Names {
 public:
  /// No names yet; `intern` adds them.
  Names() = default;
  /// first, first + 1, …
  Names(int first, int count) : first_(first), count_(count) {}

  [[nodiscard]] int size() const { return count_; }
  [[nodiscard]] bool are_numbers() const { return first_.has_value(); }
  [[nodiscard]] std::string operator[](int index) const;
  [[nodiscard]] std::optional<int> find(std::string_view name) const;

  /// For a message about a name that is not found: "; they run from 1 to 5", or nothing.
  [[nodiscard]] std::string range_hint() const;

  /// The name's index, which is the next free one if it is new. Not for consecutive numbers.
  int intern(std::string_view name);
  /// Only for consecutive numbers.
  void extend_to(int count) { count_ = count; }

 private:
  struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  std::optional<int> first_;
  int count_ = 0;
  std::vector<std::string> spelled_;
  std::unordered_map<std::string, int, Hash, std::equal_to<>> indices_;
};

}  // namespace dsfm::tools
