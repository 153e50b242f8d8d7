// The arrays that describe an energy on a grid, checked against each other.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "dsfm/grid.hpp"
#include "formats/npy.hpp"

namespace dsfm::tools {

/// All but the unary file may be empty.
struct GridFiles {
  std::string unary;
  std::string down = {};
  std::string right = {};
  std::string regions = {};
  std::string patch = {};
  std::optional<GridShape> patch_shape = {};
};

struct GridArrays {
  GridShape shape;
  /// +∞ keeps a pixel out of the set, and −∞ in it.
  Array unary;
  /// Each is empty if its file was not given.
  std::vector<double> down;
  std::vector<double> right;
  std::vector<int> regions;
  std::vector<double> patch;
  GridShape patch_shape;
};

struct GridWeights {
  double smoothness = 0;
  double region_weight = 1;
  Penalty region_penalty{Penalty::Kind::pairs};
  /// Gives the regions to the library as callables.
  bool black_box_regions = false;
};

/// Throws FileError.
[[nodiscard]] GridArrays read_grid_arrays(const GridFiles& files);

/// The patch table, if there is one, is term 0.
[[nodiscard]] Problem to_problem(const GridArrays& arrays, const GridWeights& weights);

}  // namespace dsfm::tools
