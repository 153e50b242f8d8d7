#include "cli/report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/text/json.hpp"

namespace dsfm::cli {

void Report::add_text(std::string_view key, std::string_view text) {
  const auto earlier = std::ranges::find(entries_, key, &Entry::key);
  (earlier == entries_.end() ? entries_.emplace_back() : *earlier) = {
      std::string(key), io::json_string(text), std::string(text)};
}

void Report::add_number(std::string_view key, double number) {
  entries_.push_back(
      {std::string(key), io::json_number(number), fmt::format("{:.13g}", number + 0.0)});
}

void Report::add_count(std::string_view key, std::int64_t count) {
  entries_.push_back({std::string(key), std::to_string(count), std::to_string(count)});
}

void Report::add_ids(std::string_view key, const std::vector<std::string>& ids, bool are_numbers) {
  std::string json;
  std::string text;
  for (const std::string& id : ids) {
    const char* const comma = json.empty() ? "" : ", ";
    json.append(comma).append(are_numbers ? id : io::json_string(id));
    text.append(comma).append(id);
  }
  entries_.push_back({std::string(key), "[" + json + "]", "{" + text + "}"});
}

void Report::add_seconds(double read, double solve) {
  entries_.push_back({"seconds", fmt::format(R"({{"read": {:.6f}, "solve": {:.6f}}})", read, solve),
                      fmt::format("{:.3f} reading, {:.3f} solving", read, solve)});
}

void Report::add_remark(std::string_view key, std::string_view text) {
  entries_.push_back({std::string(key), "", std::string(text)});
}

std::string Report::json() const {
  std::string object;
  for (const Entry& entry : entries_) {
    if (entry.json.empty()) continue;
    object +=
        fmt::format("{}{}: {}", object.empty() ? "" : ", ", io::json_string(entry.key), entry.json);
  }
  return "{" + object + "}\n";
}

std::string Report::text() const {
  std::size_t width = 0;
  for (const Entry& entry : entries_) width = std::max(width, entry.key.size());
  std::vector<Entry> remarks_last = entries_;
  std::stable_partition(remarks_last.begin(), remarks_last.end(),
                        [](const Entry& entry) { return !entry.json.empty(); });
  std::string lines;
  for (const Entry& entry : remarks_last) {
    std::string label = entry.key;
    std::ranges::replace(label, '_', ' ');
    lines += fmt::format("{:<{}}  {}\n", label, width, entry.text);
  }
  return lines;
}

}  // namespace dsfm::cli
