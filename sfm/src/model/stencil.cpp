#include "model/stencil.hpp"

#include <algorithm>

#include "platform/compiler.hpp"
#include "platform/vectors.hpp"

namespace dsfm {

void Stencil::measure(std::span<const double> some) {
  granularity.see_all(some);
  platform::with_wide_vectors([&] {
    // Doubles of one sign are in the same order as their bits.
    std::int64_t most = 0;
    for (const double weight : some)
      most = platform::greatest(most, std::bit_cast<std::int64_t>(weight));
    largest = std::max(largest, std::bit_cast<double>(most));
  });
}

void Stencil::add_magnitudes(Element first, std::span<double> sums) const {
  with_weights([&](auto all) {
    for (const std::ptrdiff_t start : {first, first - reach()}) {
      const std::ptrdiff_t begin = std::max<std::ptrdiff_t>(0, -start);
      const std::ptrdiff_t end = std::min(std::ssize(sums), std::ssize(all) - start);
      platform::with_wide_vectors([&] {
        DSFM_VECTORIZE()
        for (std::ptrdiff_t j = begin; j < end; ++j) sums[j] += all[start + j];
      });
    }
  });
}

}  // namespace dsfm
