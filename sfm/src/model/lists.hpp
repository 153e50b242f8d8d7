// Small questions about a list of numbers.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <string>
#include <vector>

#include "support/numbers.hpp"

namespace dsfm {

/// The positions 0 … size − 1.
[[nodiscard]] inline std::vector<int> all_positions(std::size_t size) {
  std::vector<int> positions(size);
  std::iota(positions.begin(), positions.end(), 0);
  return positions;
}

[[nodiscard]] inline std::vector<int> sorted_distinct(std::span<const int> numbers) {
  std::vector<int> result(numbers.begin(), numbers.end());
  std::ranges::sort(result);
  result.erase(std::unique(result.begin(), result.end()), result.end());
  return result;
}

/// Among the finite values; 0 if there is none.
[[nodiscard]] inline double largest_magnitude(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) {
    if (std::isfinite(value)) largest = std::max(largest, std::abs(value));
  }
  return largest;
}

/// Whether some value is +∞.
[[nodiscard]] inline bool forbids_some(std::span<const double> values) {
  return std::ranges::find(values, infinity) != values.end();
}

/// For a message: "1, 2, 3".
[[nodiscard]] inline std::string listed(std::span<const int> numbers) {
  std::string text;
  for (const int number : numbers)
    text.append(text.empty() ? "" : ", ").append(std::to_string(number));
  return text;
}

}  // namespace dsfm
