// Edges that all span the same difference of element numbers, as those of one direction of a grid
// do, whatever its number of axes. Only their weights are stored.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <span>

#include "dsfm/basics.hpp"
#include "model/big_vector.hpp"
#include "model/granularity.hpp"

namespace dsfm {

struct Stencil {
  /// From an edge's first end to its second. Never 0.
  int step = 1;
  /// Whether an edge is cut only when its first end is in the set.
  bool directed = false;
  /// Entry v is the weight between v and v + reach(), and 0 where there is no edge. One of the two
  /// is empty.
  RawVector<std::uint16_t> small_weights = {};
  RawVector<double> weights = {};
  double largest = 0;
  Granularity granularity = {};

  [[nodiscard]] int reach() const { return std::abs(step); }

  /// Calls `work` with a span of whichever weights there are.
  template <class Work>
  void with_weights(const Work& work) const {
    if (weights.empty()) return work(std::span(small_weights));
    work(std::span(weights));
  }

  /// Brings `largest` and `granularity` up to date with some of `weights`.
  void measure(std::span<const double> some);
  /// Adds the weights of each element's edges. The sums are those of the elements from `first` on.
  void add_magnitudes(Element first, std::span<double> sums) const;
};

}  // namespace dsfm
