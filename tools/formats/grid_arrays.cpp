#include "formats/grid_arrays.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <map>

#include "formats/errors.hpp"
#include "formats/image.hpp"
#include "formats/limits.hpp"

namespace dsfm::tools {
namespace {

bool in_range(double value) { return std::abs(value) <= limits::number; }

bool is_cost(double value) { return in_range(value) || value == HUGE_VAL; }

Array read_unary(const std::string& path) {
  Array unary = read_npy(read_file(path));
  const bool volume = unary.shape.size() == 3;
  if ((unary.shape.size() != 2 && !volume) || unary.values.empty() ||
      unary.shape[0] * unary.shape[1] > limits::pixels ||
      (volume && unary.shape[2] > limits::labels)) {
    throw FileError(unary.name, fmt::format("the array is {}, but must be H × W or H × W × L, with "
                                            "1 to {} pixels and at most {} labels",
                                            unary.shape_text(), limits::pixels, limits::labels));
  }
  unary.require_all([&](double value) { return is_cost(value) || (!volume && value == -HUGE_VAL); },
                    "a number");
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

std::vector<double> read_patch(const std::string& path, GridShape window, GridShape grid) {
  Array table = read_npy(read_file(path));
  table.require_shape({std::int64_t{1} << (window.height * window.width)});
  table.require_all(is_cost, "a number");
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

std::map<int, std::vector<Element>> pixels_by_region(const std::vector<int>& labels) {
  std::map<int, std::vector<Element>> regions;
  for (Element pixel = 0; pixel < std::ssize(labels); ++pixel) {
    if (labels[pixel] >= 0) regions[labels[pixel]].push_back(pixel);
  }
  return regions;
}

std::vector<Edge> neighbour_edges(const GridArrays& arrays, double smoothness) {
  const int width = arrays.shape.width;
  const int pixels = arrays.shape.height * width;
  std::vector<Edge> edges;
  for (int pixel = 0; pixel < pixels && smoothness > 0; ++pixel) {
    const auto join = [&](int other, const std::vector<double>& weights, int index) {
      edges.push_back({pixel, other, smoothness * (weights.empty() ? 1 : weights[index])});
    };
    if (pixel % width + 1 < width) join(pixel + 1, arrays.right, pixel - pixel / width);
    if (pixel + width < pixels) join(pixel + width, arrays.down, pixel);
  }
  return edges;
}

void add_black_box_regions(Problem& problem, const std::vector<int>& labels,
                           const GridWeights& weights) {
  for (const auto& region : pixels_by_region(labels)) {
    problem.add_term(region.second, [weights](const Subset& set) {
      return weights.region_weight * weights.region_penalty(set.size(), set.support_size());
    });
  }
}

}  // namespace

std::vector<int> read_regions(const std::string& path, GridShape shape) {
  if (path.empty()) return {};
  const InputFile file = read_file(path);
  Array labels;
  if (file.bytes.starts_with("\x93") || file.extension() == ".npy") {
    labels = read_npy(file);
  } else {
    const Image image = decode_image(file);
    if (image.was_deeper)
      throw FileError(file.name, "labels of more than 8 bits must come as .npy, or as colours");
    labels = {file.name, {image.height, image.width}, {}};
    for (std::size_t p = 0; p < image.pixels(); ++p)
      labels.values.push_back(image.sample(p, 0) << 16 | image.sample(p, 1) << 8 |
                              image.sample(p, 2));
  }
  labels.require_shape({shape.height, shape.width});
  labels.require_all(
      [](double label) { return label == std::floor(label) && std::abs(label) <= INT_MAX; },
      "a whole number of at most 31 bits");
  return {labels.values.begin(), labels.values.end()};
}

GridArrays read_grid_arrays(const GridFiles& files) {
  GridArrays arrays;
  arrays.unary = read_unary(files.unary);
  const GridShape shape{static_cast<int>(arrays.unary.shape[0]),
                        static_cast<int>(arrays.unary.shape[1])};
  arrays.shape = shape;
  arrays.labels = arrays.unary.shape.size() == 3 ? static_cast<int>(arrays.unary.shape[2]) : 0;
  if (!files.pair_table.empty()) {
    if (arrays.labels == 0) throw FileError(files.unary, "a pair table needs a unary of H × W × L");
    Array table = read_npy(read_file(files.pair_table));
    table.require_shape({arrays.labels, arrays.labels});
    table.require_all(is_cost, "a number");
    arrays.pair_table = std::move(table.values);
  }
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

LabelProblem to_label_problem(const GridArrays& arrays, const GridWeights& weights) {
  LabelProblem problem(arrays.shape.height * arrays.shape.width, arrays.labels);
  problem.add_costs(arrays.unary.values);
  const std::vector<Edge> edges = neighbour_edges(arrays, weights.smoothness);
  arrays.pair_table.empty() ? problem.add_pairs(edges, weights.pair_cost)
                            : problem.add_pair_tables(edges, arrays.pair_table);
  const Penalty penalty = weights.region_penalty;
  const double truncation = penalty.kind == Penalty::Kind::linear ? HUGE_VAL : penalty.delta;
  for (const auto& region : pixels_by_region(arrays.regions))
    problem.add_region(region.second, weights.region_weight, truncation);
  return problem;
}

}  // namespace dsfm::tools
