#pragma once

#include <cstdint>
#include <vector>

#include "dsfm/problem.hpp"

namespace dsfm::generators {

/// A noisy picture of smooth blobs, under square windows that overlap by half. Each window costs
/// scale·√(c(C − c)) of the random weight c that the set holds of it.
struct Windows {
  struct Window {
    std::vector<Element> pixels;
    std::vector<double> weights;
  };

  static constexpr double scale = 0.35;
  std::vector<double> evidence;
  std::vector<Window> windows;
};

/// With count × count windows.
[[nodiscard]] Windows window_data(int count, int window_side, std::uint64_t seed);
[[nodiscard]] Problem overlapping_windows(int count, int window_side, std::uint64_t seed);

}  // namespace dsfm::generators
