#include "formats/grid_arrays.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <map>

#include "formats/errors.hpp"
#include "formats/limits.hpp"

namespace dsfm::tools {
namespace {

bool in_range(double value) { return std::abs(value) <= limits::number; }

Array read_unary(const std::string& path) {
  Array unary = read_npy(read_file(path));
  if (unary.shape.size() != 2 || unary.values.empty() ||
      std::ssize(unary.values) > limits::pixels) {
    throw FileError(unary.name,
                    fmt::format("the array is {}, but must be H × W, with 1 to {} pixels",
                                unary.shape_text(), limits::pixels));
  }
  unary.require_all([](double value) { return in_range(value) || std::isinf(value); }, "a number");
  return unary;
}

std::vector<double> read_weights(const std::string& path, std::int64_t rows, std::int64_t columns) {
  if (path.empty()) return {};
  Array weights = read_npy(read_file(path));
  weights.require_shape({rows, columns});
  weights.require_all([](double value) { return value >= 0 && in_range(value); },
                      "a finite number of 0 or more; a negative weight is not submodular");
  return std::move(weights.values);
}

std::vector<int> read_regions(const std::string& path, GridShape shape) {
  if (path.empty()) return {};
  const Array labels = read_npy(read_file(path));
  labels.require_shape({shape.height, shape.width});
  labels.require_all(
      [](double label) { return label == std::floor(label) && std::abs(label) <= INT_MAX; },
      "a whole number of at most 31 bits");
  return {labels.values.begin(), labels.values.end()};
}

std::vector<double> read_patch(const std::string& path, GridShape window, GridShape grid) {
  Array table = read_npy(read_file(path));
  table.require_shape({std::int64_t{1} << (window.height * window.width)});
  table.require_all([](double value) { return in_range(value) || value == HUGE_VAL; }, "a number");
  if (window.height > grid.height || window.width > grid.width) {
    throw FileError(table.name,
                    fmt::format("a window of {} × {} does not fit in the grid of {} × {}",
                                window.height, window.width, grid.height, grid.width));
  }
  return std::move(table.values);
}

void add_unary(Problem& problem, const std::vector<double>& unary) {
  if (std::ranges::all_of(unary, in_range)) {
    problem.add_modular(unary);
    return;
  }
  std::vector<double> finite = unary;
  for (Element pixel = 0; pixel < problem.elements(); ++pixel) {
    if (in_range(unary[pixel])) continue;
    unary[pixel] < 0 ? problem.include(pixel) : problem.exclude(pixel);
    finite[pixel] = 0;
  }
  problem.add_modular(finite);
}

void add_black_box_regions(Problem& problem, const std::vector<int>& labels,
                           const GridWeights& weights) {
  std::map<int, std::vector<Element>> regions;
  for (Element pixel = 0; pixel < problem.elements(); ++pixel) {
    if (labels[pixel] >= 0) regions[labels[pixel]].push_back(pixel);
  }
  for (const auto& region : regions) {
    problem.add_term(region.second, [weights](const Subset& set) {
      return weights.region_weight * weights.region_penalty(set.size(), set.support_size());
    });
  }
}

}  // namespace

GridArrays read_grid_arrays(const GridFiles& files) {
  GridArrays arrays;
  arrays.unary = read_unary(files.unary);
  const GridShape shape{static_cast<int>(arrays.unary.shape[0]),
                        static_cast<int>(arrays.unary.shape[1])};
  arrays.shape = shape;
  arrays.down = read_weights(files.down, shape.height - 1, shape.width);
  arrays.right = read_weights(files.right, shape.height, shape.width - 1);
  arrays.regions = read_regions(files.regions, shape);
  if (files.patch_shape) {
    arrays.patch = read_patch(files.patch, *files.patch_shape, shape);
    arrays.patch_shape = *files.patch_shape;
  }
  return arrays;
}

Problem to_problem(const GridArrays& arrays, const GridWeights& weights) {
  Problem problem(arrays.shape.height * arrays.shape.width);
  if (!arrays.patch.empty()) add_patches(problem, arrays.shape, arrays.patch_shape, arrays.patch);
  add_unary(problem, arrays.unary.values);
  if (weights.smoothness > 0) {
    add_grid_cut(problem, arrays.shape, {1, 0}, arrays.down, weights.smoothness);
    add_grid_cut(problem, arrays.shape, {0, 1}, arrays.right, weights.smoothness);
  }
  if (arrays.regions.empty()) return problem;
  if (weights.black_box_regions) {
    add_black_box_regions(problem, arrays.regions, weights);
  } else {
    add_regions(problem, arrays.regions, weights.region_weight, weights.region_penalty);
  }
  return problem;
}

}  // namespace dsfm::tools
