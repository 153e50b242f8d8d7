// A table of 2^k values. Bit j of an index says whether position j is in the set.
#pragma once

#include <algorithm>
#include <bit>
#include <span>
#include <vector>

#include "model/contraction.hpp"

namespace dsfm {

/// Calls visit(base, a, b, difference) for every two positions a < b and every set that holds
/// neither, with T(base + a + b) + T(base) − T(base + a) − T(base + b). A table is submodular if
/// none of those is positive.
template <class Number, class Visit>
void for_second_differences(std::span<const Number> table, const Visit& visit) {
  for (int b = 0; b < std::countr_zero(table.size()); ++b) {
    for (int a = 0; a < b; ++a) {
      const unsigned both = 1U << a | 1U << b;
      for (unsigned base = 0; base < table.size(); base = ((base | both) + 1) & ~both) {
        visit(base, a, b,
              table[base | both] + table[base] - (table[base | 1U << a] + table[base | 1U << b]));
      }
    }
  }
}

/// The table over `positions`, in their order, with the other bits as they are in `fixed_bits`.
[[nodiscard]] std::vector<double> slice_table(std::span<const double> values,
                                              std::span<const int> positions, unsigned fixed_bits);

/// The positions of a support whose elements are in the given state.
[[nodiscard]] inline unsigned bits_in_state(std::span<const Element> support,
                                            std::span<const State> states, State state) {
  unsigned bits = 0;
  for (std::size_t j = 0; j < support.size(); ++j)
    bits |= (states[support[j]] == state ? 1U : 0U) << j;
  return bits;
}

}  // namespace dsfm
