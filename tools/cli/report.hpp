#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace dsfm::cli {

/// A command's result, to be printed as one JSON object or as aligned lines.
class Report {
 public:
  /// Replaces an earlier text under the same key.
  void add_text(std::string_view key, std::string_view text);
  void add_number(std::string_view key, double number);
  void add_count(std::string_view key, std::int64_t count);
  /// Ids, which JSON gets as numbers or as strings.
  void add_ids(std::string_view key, const std::vector<std::string>& ids, bool are_numbers);
  void add_seconds(double read, double solve);
  /// A line that only people are shown.
  void add_remark(std::string_view key, std::string_view text);

  [[nodiscard]] std::string json() const;
  [[nodiscard]] std::string text() const;

 private:
  struct Entry {
    std::string key;
    std::string json;  // Empty for a remark.
    std::string text;
  };

  std::vector<Entry> entries_;
};

}  // namespace dsfm::cli
