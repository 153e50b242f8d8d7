#pragma once

#include <bit>
#include <cstdint>

#include "support/random.hpp"

namespace dsfm::convex {

/// A hash of some numbers, in their order. Stored certificates and journals depend on it.
struct Fingerprint {
  std::uint64_t value = 0;

  void add_bits(std::uint64_t bits) { value = scramble(value + bits) + 1; }
  void add(double number) { add_bits(std::bit_cast<std::uint64_t>(number + 0.0)); }
  template <class Numbers>
  void add_all(const Numbers& numbers) {
    add_bits(numbers.size());
    for (const auto number : numbers) add(number);
  }
};

}  // namespace dsfm::convex
