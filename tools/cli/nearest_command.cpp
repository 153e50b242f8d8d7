#include <algorithm>
#include <array>
#include <numeric>
#include <string_view>
#include <utility>
#include <vector>

#include "cli/command.hpp"

namespace dsfm::cli {
namespace {

/// The fewest letters to insert, delete or replace.
std::size_t edit_distance(std::string_view one, std::string_view other) {
  std::vector<std::size_t> row(other.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : one) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == other[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

std::optional<std::string> nearest_command(const std::string& word,
                                           std::span<const std::string> commands) {
  const std::string lower = io::lower_case(word);
  const auto distance = [&](const std::string& command) { return edit_distance(lower, command); };
  const std::string& nearest = *std::ranges::min_element(commands, {}, distance);
  if (distance(nearest) <= std::min<std::size_t>(2, lower.size() / 2)) return nearest;

  using Meaning = std::pair<std::string_view, const char*>;
  constexpr std::array meanings = {Meaning{"cut", "hypercut"},     Meaning{"partition", "hypercut"},
                                   Meaning{"closure", "hypercut"}, Meaning{"flow", "solve"},
                                   Meaning{"minimi", "solve"},     Meaning{"dens", "densest"},
                                   Meaning{"communit", "cluster"}, Meaning{"clust", "cluster"},
                                   Meaning{"cover", "cover"},      Meaning{"check", "verify"},
                                   Meaning{"export", "convert"},   Meaning{"segment", "segment"},
                                   Meaning{"mpe", "map"}};
  for (const auto& [part, command] : meanings) {
    if (lower.find(part) != std::string::npos) return command;
  }
  return std::nullopt;
}

}  // namespace dsfm::cli
