// Loops over a variable's labels, in vectors. The arrays are padded to whole vectors, and a label
// that does not exist has a huge cost.
#pragma once

#include <algorithm>
#include <array>

#include "dsfm/labels.hpp"
#include "platform/compiler.hpp"
#include "platform/vectors.hpp"

namespace dsfm {

inline constexpr int label_lanes = 8;

[[nodiscard]] inline int padded(int labels) {
  return (labels + label_lanes - 1) / label_lanes * label_lanes;
}

template <class Body>
DSFM_ALWAYS_INLINE void for_lanes(std::ptrdiff_t length, const Body& body) {
  for (std::ptrdiff_t first = 0; first < length; first += label_lanes) {
    DSFM_VECTORIZE()
    for (std::ptrdiff_t lane = 0; lane < label_lanes; ++lane) body(first + lane);
  }
}

/// Of sign · value, times the sign again: the least for +1, and the greatest for −1.
template <int Sign = 1, class Real>
[[nodiscard]] DSFM_ALWAYS_INLINE Real lowest(const Real* values, std::ptrdiff_t length) {
  const auto pick = [](Real a, Real b) {
    return Sign > 0 ? platform::least(a, b) : platform::greatest(a, b);
  };
  std::array<Real, label_lanes> best;
  // A plain copy of the first vector may be made in halves, which stalls the load that follows.
  const std::ptrdiff_t last = length - label_lanes;
  for_lanes(label_lanes, [&](auto lane) { best[lane] = pick(values[lane], values[last + lane]); });
  for (std::ptrdiff_t first = label_lanes; first < last; first += label_lanes)
    for_lanes(label_lanes, [&](auto lane) { best[lane] = pick(best[lane], values[first + lane]); });
  return pick(pick(pick(best[0], best[4]), pick(best[2], best[6])),
              pick(pick(best[1], best[5]), pick(best[3], best[7])));
}

/// A distance, ready for `convolve`.
template <class Real>
struct DistanceSteps {
  /// Each cost is multiplied by `factor`.
  DistanceSteps(Distance distance, int labels, double factor)
      : most(static_cast<Real>(factor * distance(labels - 1))),
        is_linear(distance.kind == Distance::Kind::linear) {
    // A linear distance is built from steps that double.
    for (int step = 1; distance(step) < distance(labels - 1); step += is_linear ? step : 1)
      costs.push_back(static_cast<Real>(factor * distance(step)));
  }

  /// Writes the least of in[a] + weight · distance(a − b), for each b. `in` has the least value
  /// `least`, a margin of `length` huge values on each side, and is spoiled.
  DSFM_ALWAYS_INLINE void convolve(Real* in, Real least, Real weight, int length, Real* out) const {
    const Real ceiling = least + weight * most;
    for_lanes(length, [=](auto j) { out[j] = platform::least(in[j], ceiling); });
    int step = 1;
    for (std::size_t i = 0; i < costs.size() && step < length; ++i, step += is_linear ? step : 1) {
      if (is_linear && i > 0) for_lanes(length, [=](auto j) { in[j] = out[j]; });
      const Real cost = weight * costs[i];
      for_lanes(length, [=](auto j) {
        out[j] = platform::least(out[j], platform::least(in[j - step], in[j + step]) + cost);
      });
    }
  }

  Real most;
  bool is_linear;
  /// Of the steps that cost less than the most.
  std::vector<Real> costs;
};

}  // namespace dsfm
