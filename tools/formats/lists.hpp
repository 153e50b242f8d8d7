#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

namespace dsfm::tools {

/// Lists of indices in one flat array: the pins of edges, or the items of sets.
struct Lists {
  std::vector<std::size_t> starts{0};
  std::vector<int> members;

  [[nodiscard]] std::size_t size() const { return starts.size() - 1; }
  [[nodiscard]] std::span<const int> operator[](std::size_t list) const {
    return std::span(members).subspan(starts[list], starts[list + 1] - starts[list]);
  }
  /// Makes a list of the members added since the last call.
  void close_list() { starts.push_back(members.size()); }
};

template <class Number>
[[nodiscard]] std::vector<Number> sorted_distinct(std::vector<Number> numbers) {
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  return numbers;
}

}  // namespace dsfm::tools
