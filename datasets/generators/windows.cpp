#include "generators/windows.hpp"

#include <cmath>

#include "support/random.hpp"

namespace dsfm::generators {

Windows window_data(int count, int window_side, std::uint64_t seed) {
  // Weak evidence under strong windows: no element can be decided by its own marginals.
  constexpr double signal = 0.5;
  constexpr double noise = 0.5;
  const int stride = window_side / 2;
  const int side = stride * (count - 1) + window_side;
  const double frequency = 0.5 / window_side;
  convex::Random random(seed);
  Windows data;
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      const double blob = std::sin(frequency * x + 1) * std::cos(frequency * y);
      data.evidence.push_back(signal * blob + noise * random.normal());
    }
  }

  for (int window = 0; window < count * count; ++window) {
    const int corner = window / count * stride * side + window % count * stride;
    auto& [pixels, weights] = data.windows.emplace_back();
    for (int j = 0; j < window_side * window_side; ++j) {
      pixels.push_back(corner + j / window_side * side + j % window_side);
      weights.push_back(random.uniform(0.2, 1.8));
    }
  }
  return data;
}

Problem overlapping_windows(int count, int window_side, std::uint64_t seed) {
  const Windows data = window_data(count, window_side, seed);
  Problem problem(static_cast<int>(data.evidence.size()));
  problem.add_modular(data.evidence);
  for (const auto& [pixels, weights] : data.windows) {
    problem.add_concave(pixels, weights, {Concave::Kind::split_sqrt, Windows::scale});
  }
  return problem;
}

}  // namespace dsfm::generators
