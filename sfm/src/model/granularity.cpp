#include "model/granularity.hpp"

#include "platform/vectors.hpp"

namespace dsfm {

/// Nearly every run of numbers leaves the granularity as it is, and that can be tested in vectors.
void Granularity::see_all(std::span<const double> numbers) {
  constexpr std::size_t run_length = 256;
  constexpr int widest_exponent = 900;
  for (std::size_t first = 0; first < numbers.size() && exponent_ != no_divisor;
       first += run_length) {
    const auto run = numbers.subspan(first, std::min(run_length, numbers.size() - first));
    std::uint64_t fractions = 1;
    if (std::abs(exponent_) < widest_exponent) {
      // Every double from this one on is a multiple, and adding it rounds a smaller one to a
      // multiple.
      const double offset = std::ldexp(0x1p52, exponent_);
      platform::with_wide_vectors([&] {
        std::uint64_t found = 0;
        for (const double number : run) {
          const double size = platform::least(std::abs(number), offset);
          found |= std::bit_cast<std::uint64_t>(size + offset - offset - size);
        }
        fractions = found;
      });
    }
    for (std::size_t i = 0; i < run.size() && fractions != 0; ++i) see(run[i]);
  }
}

}  // namespace dsfm
