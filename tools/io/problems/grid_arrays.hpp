// The arrays that describe an energy on a grid, checked against each other.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/grid.hpp"
#include "io/arrays/numbers.hpp"

namespace dsfm::io {

/// All but the unary file may be empty.
struct GridFiles {
  std::string unary;
  /// The unary's first axes are space, and one more is labels.
  int dimensions = 2;
  /// One for each axis of space.
  std::vector<std::string> weights = {};
  std::string regions = {};
  /// Only with two dimensions.
  std::string patch = {};
  std::optional<GridShape> patch_shape = {};
  std::string pair_table = {};
};

struct GridArrays {
  /// The axes of space.
  std::vector<int> shape;
  /// 0 for a unary of that shape, where +∞ keeps a cell out of the set and −∞ in it. Otherwise it
  /// is the length of the unary's last axis, and +∞ forbids a label.
  int labels = 0;
  Array unary;
  /// Each of the rest is empty if its files were not given. The weights along an axis are one
  /// shorter there than the grid.
  std::vector<std::vector<double>> weights;
  std::vector<int> regions;
  std::vector<double> patch;
  GridShape patch_shape;
  std::vector<double> pair_table;
};

/// Throws FileError.
[[nodiscard]] DSFM_API GridArrays read_grid_arrays(const GridFiles& files, const Warn& warn = {});

/// A label for each cell: from an array, or from a picture with a colour for each region.
/// `under` has the cells' shape and geometry.
[[nodiscard]] DSFM_API std::vector<int> read_regions(const std::string& path,
                                                     const ArrayForm& under, const Warn& warn = {});

}  // namespace dsfm::io
