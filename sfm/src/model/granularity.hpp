#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>

namespace dsfm {

/// The largest power of two that divides every number seen: 1 or more for integer data. Two values
/// of F that differ at all differ by that much, so a smaller gap proves the optimum.
class Granularity {
 public:
  void see(double number) {
    constexpr int mantissa_bits = 52;
    constexpr int exponent_bias = 1023;
    const auto bits = std::bit_cast<std::uint64_t>(number) << 1U >> 1U;
    const int lowest_bit = static_cast<int>(bits >> mantissa_bits) - exponent_bias - mantissa_bits +
                           std::countr_zero(bits | (std::uint64_t{1} << mantissa_bits));
    exponent_ = std::min(exponent_, bits == 0 ? no_numbers : lowest_bit);
  }

  void see_all(std::span<const double> numbers);

  /// For values that are irrational or unknown.
  void see_anything() { exponent_ = no_divisor; }
  void see(const Granularity& other) { exponent_ = std::min(exponent_, other.exponent_); }
  /// Sees every product of a number of `a` and a number of `b`.
  void see_products(const Granularity& a, const Granularity& b) {
    exponent_ = std::min(exponent_, std::max(no_divisor, a.exponent_ + b.exponent_));
  }

  /// 0 if there is no such number.
  [[nodiscard]] double value() const { return std::ldexp(1.0, exponent_); }

 private:
  static constexpr int no_numbers = 1000;
  static constexpr int no_divisor = -100'000;
  int exponent_ = no_numbers;
};

/// To within the rounding of a few sums, so that 0.1 + 0.2 is a multiple of 0.1.
[[nodiscard]] inline bool is_multiple(double number, double unit) {
  const double count = number / unit;
  return std::abs(count - std::round(count)) <= std::min(1e-7, 1e-12 * (1e3 + std::abs(count)));
}

/// The least power of two that is above a positive number.
[[nodiscard]] inline double power_of_two_above(double number) {
  return std::ldexp(2.0, std::ilogb(number));
}

/// Whether doubles hold every sum, up to this magnitude, of multiples of the granularity. A few
/// bits are kept spare, for halves and for sums over a term's pins.
[[nodiscard]] inline bool sums_exactly(double magnitude, double granularity) {
  return magnitude < 0x1p49 * granularity;
}

}  // namespace dsfm
