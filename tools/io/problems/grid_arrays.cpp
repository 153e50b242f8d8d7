#include "io/problems/grid_arrays.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <utility>

#include "dsfm/io/basics.hpp"
#include "io/base/limits.hpp"
#include "io/base/lists.hpp"
#include "io/pictures/array_files.hpp"
#include "io/pictures/image.hpp"

namespace dsfm::io {
namespace {

/// NIfTI and TIFF add or drop axes of length 1, so in those they do not count.
bool has_shape(const Array& array, const Shape& wanted) {
  return array.format == "npy" ? array.shape == wanted
                               : long_axes(array.shape) == long_axes(wanted);
}

void require_shape(const Array& array, const Shape& wanted, std::string_view otherwise = "") {
  if (has_shape(array, wanted)) return;
  throw FileError(array.name, fmt::format("the array is {}, but must be {}{}",
                                          shape_text(array.shape), shape_text(wanted), otherwise));
}

bool in_range(double value) { return std::abs(value) <= limits::number; }

bool is_cost(double value) { return in_range(value) || value == HUGE_VAL; }

/// Returns the arrays with only their shape, their labels and their unary.
GridArrays read_unary(const std::string& path, std::size_t dimensions) {
  GridArrays arrays;
  const Array& unary = arrays.unary = read_array(path);
  Shape space = unary.shape;
  // NIfTI has no other way to store one slice.
  if (unary.format == "nifti" && space.size() == dimensions + 1 && space.back() == 1)
    space.pop_back();
  const std::int64_t labels = space.size() == dimensions + 1 ? space.back() : 0;
  if (labels > 0) space.pop_back();
  if (space.size() != dimensions || unary.values.empty()) {
    throw FileError(unary.name,
                    fmt::format("the array is {}, but must have {} axes of space, and perhaps one "
                                "more of labels, and must not be empty",
                                shape_text(unary.shape), dimensions),
                    "dimensions");
  }
  if (unary.has_channels && labels == 0)
    throw FileError(unary.name,
                    "its last axis is colour channels, not space; save it as grey pages");
  if (cells_in(space) > limits::pixels || labels > limits::labels) {
    throw FileError(unary.name,
                    fmt::format("the array is {}, but may have at most {} cells and {} labels",
                                shape_text(unary.shape), limits::pixels, limits::labels));
  }
  require_all(
      unary, [&](double value) { return is_cost(value) || (labels == 0 && value == -HUGE_VAL); },
      "a number");
  arrays.shape.assign(space.begin(), space.end());
  arrays.labels = static_cast<int>(labels);
  return arrays;
}

void drop_last_slice(Array& array, const Shape& shape, std::size_t axis) {
  const auto slice = static_cast<std::ptrdiff_t>(
      cells_in({shape.begin() + static_cast<std::ptrdiff_t>(axis) + 1, shape.end()}));
  const std::ptrdiff_t kept = slice * (shape[axis] - 1);
  auto end = array.values.begin() + kept;
  for (auto run = end + slice; run != array.values.end(); run += kept + slice)
    end = std::copy_n(run, kept, end);
  array.values.erase(end, array.values.end());
  array.shape = shape;
  --array.shape[axis];
}

std::vector<double> weights_along(std::size_t axis, Array weights, const Shape& shape) {
  Shape shorter = shape;
  --shorter[axis];
  if (has_shape(weights, shape)) drop_last_slice(weights, shape, axis);
  require_shape(weights, shorter, " or " + shape_text(shape));
  require_all(
      weights, [](double value) { return value >= 0 && in_range(value); },
      "a finite number of 0 or more; a negative weight is not submodular");
  return std::move(weights.values);
}

std::vector<double> read_patch(const std::string& path, GridShape window, GridShape grid) {
  Array table = read_array(path);
  require_shape(table, {std::int64_t{1} << (window.height * window.width)});
  require_all(table, is_cost, "a number");
  if (window.height > grid.height || window.width > grid.width) {
    throw FileError(table.name,
                    fmt::format("a window of {} × {} does not fit in the grid of {} × {}",
                                window.height, window.width, grid.height, grid.width));
  }
  return std::move(table.values);
}

/// Numbers the picture's colours from 0. Two entries of a palette differ even if they look alike.
Array regions_in(const Image& image) {
  std::vector<std::int64_t> colours(image.pixels(), 0);
  for (std::size_t pixel = 0; pixel < image.pixels(); ++pixel) {
    std::int64_t& colour = colours[pixel];
    for (int channel = 0; channel < 3; ++channel)
      colour = colour << 16 | image.stored(pixel, channel);
    if (!image.palette_indices.empty()) colour = colour << 8 | image.palette_indices[pixel];
  }
  const std::vector<std::int64_t> distinct = sorted_distinct(colours);
  Array labels{{image.height, image.width}, {}, image.name};
  labels.values.reserve(colours.size());
  for (const std::int64_t colour : colours)
    labels.values.push_back(std::ranges::lower_bound(distinct, colour) - distinct.begin());
  return labels;
}

}  // namespace

std::vector<int> read_regions(const std::string& path, const ArrayForm& under, const Warn& warn) {
  if (path.empty()) return {};
  const InputFile file = read_file(path);
  Array labels = is_plain_picture(file.bytes)
                     ? regions_in(decode_image(file))
                     : widened(as_labels(laid_over(scaled(decode_array(file)), under, warn)));
  if (labels.format == "tiff" && labels.has_channels) labels = regions_in(decode_image(file));
  require_shape(labels, sides_of(under));
  require_all(
      labels, [](double label) { return label == std::floor(label) && std::abs(label) <= INT_MAX; },
      "a whole number of at most 31 bits");
  return {labels.values.begin(), labels.values.end()};
}

GridArrays read_grid_arrays(const GridFiles& files, const Warn& warn) {
  GridArrays arrays = read_unary(files.unary, files.dimensions);
  const Shape shape(arrays.shape.begin(), arrays.shape.end());
  const ArrayForm grid{
      .shape = shape, .geometry = arrays.unary.geometry, .name = arrays.unary.name};
  if (!files.pair_table.empty()) {
    if (arrays.labels == 0)
      throw FileError(files.unary, "a pair table needs a unary with an axis of labels");
    Array table = read_array(files.pair_table);
    require_shape(table, {arrays.labels, arrays.labels});
    require_all(table, is_cost, "a number");
    arrays.pair_table = std::move(table.values);
  }
  for (std::size_t axis = 0; axis < files.weights.size(); ++axis) {
    Raster weights = decode_array(read_file(files.weights[axis]));
    weights.array = laid_over(std::move(weights.array), grid, warn);
    arrays.weights.push_back(weights_along(axis, widened(weights), shape));
  }
  arrays.regions = read_regions(files.regions, grid, warn);
  if (files.patch_shape) {
    arrays.patch = read_patch(files.patch, *files.patch_shape, {arrays.shape[0], arrays.shape[1]});
    arrays.patch_shape = *files.patch_shape;
  }
  return arrays;
}

}  // namespace dsfm::io
