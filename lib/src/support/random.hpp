#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <utility>

namespace dsfm::convex {

/// SplitMix64's finalizer: a bijection that spreads every input bit over the output.
[[nodiscard]] constexpr std::uint64_t scramble(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9ULL;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebULL;
  return bits ^ (bits >> 31U);
}

/// SplitMix64. The distributions of <random> differ between standard libraries, and a seed
/// should give the same run everywhere.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(scramble(seed)) {}

  std::uint64_t bits() { return scramble(state_ += 0x9e3779b97f4a7c15ULL); }
  /// In (0, 1).
  double uniform() { return (static_cast<double>(bits() >> 12U) + 0.5) * 0x1p-52; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  /// In [0, count).
  int below(int count) { return static_cast<int>(bits() % static_cast<std::uint64_t>(count)); }
  double sign() { return (bits() & 1U) != 0 ? 1 : -1; }
  double normal() {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

  template <class Range>
  void shuffle(Range& range) {
    for (auto i = static_cast<int>(range.size()); i > 1; --i) {
      std::swap(range[i - 1], range[below(i)]);
    }
  }

 private:
  std::uint64_t state_;
};

}  // namespace dsfm::convex
