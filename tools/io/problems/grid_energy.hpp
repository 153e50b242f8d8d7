#pragma once

#include "dsfm/export.hpp"
#include "dsfm/labels.hpp"
#include "io/problems/grid_arrays.hpp"

namespace dsfm::io {

struct GridWeights {
  double smoothness = 0;
  double region_weight = 1;
  Penalty region_penalty{Penalty::Kind::pairs};
  /// Gives the regions to the library as callables.
  bool black_box_regions = false;
  /// With many labels, and no pair table.
  Distance pair_cost = {};
  /// Neighbours are one step apart along at most this many axes. Those that differ along several
  /// have the weight 1.
  int connectivity = 1;
};

/// The `connectivity` at which a cell has this many neighbours, or 0 if there is none.
[[nodiscard]] DSFM_API int connectivity_for(int neighbours, int dimensions);

/// Whether each cell would rather be in the set, by its unary cost alone.
[[nodiscard]] DSFM_API std::vector<bool> cheaper_inside(const GridArrays& arrays);

/// For a cost volume: each cell's first label of least unary cost.
[[nodiscard]] DSFM_API std::vector<int> cheapest_labels(const GridArrays& arrays);

/// The patch table, if there is one, is term 0.
[[nodiscard]] DSFM_API Problem to_problem(const GridArrays& arrays, const GridWeights& weights);

/// For a cost volume. The region penalty must be linear, delta-linear or all-or-nothing.
[[nodiscard]] DSFM_API LabelProblem to_label_problem(const GridArrays& arrays,
                                                     const GridWeights& weights);

}  // namespace dsfm::io
