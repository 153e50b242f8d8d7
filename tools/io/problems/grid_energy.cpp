#include "io/problems/grid_energy.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

namespace dsfm::io {
namespace {

void add_unary(Problem& problem, const std::vector<double>& unary) {
  if (std::ranges::none_of(unary, [](double cost) { return std::isinf(cost); })) {
    problem.add_modular(unary);
    return;
  }
  std::vector<double> finite = unary;
  for (Element pixel = 0; pixel < problem.elements(); ++pixel) {
    if (unary[pixel] == -HUGE_VAL) problem.include(pixel);
    if (unary[pixel] == HUGE_VAL) problem.exclude(pixel);
    if (std::isinf(unary[pixel])) finite[pixel] = 0;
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

/// One of each two opposite offsets. Those along one axis come first, in the order of the axes.
std::vector<std::vector<int>> grid_offsets(int dimensions, int connectivity) {
  std::vector<std::vector<int>> offsets;
  for (int axis = 0; axis < dimensions; ++axis) offsets.emplace_back(dimensions, 0)[axis] = 1;
  // Each offset makes longer ones, by a step along an axis after its own last.
  for (std::size_t shorter = 0; shorter < offsets.size(); ++shorter) {
    std::vector<int> offset = offsets[shorter];
    if (dimensions - std::ranges::count(offset, 0) >= connectivity) break;
    for (int axis = dimensions - 1; offset[axis] == 0; offset[axis--] = 0) {
      for (const int step : {1, -1}) {
        offset[axis] = step;
        offsets.push_back(offset);
      }
    }
  }
  return offsets;
}

/// Empty where every weight is 1.
List<double> weights_at(const GridArrays& arrays, std::size_t offset) {
  return offset < arrays.weights.size() ? List<double>(arrays.weights[offset]) : List<double>();
}

/// The cell at this offset from the index, or −1 if that is outside the grid.
int cell_at(const std::vector<int>& shape, const std::vector<int>& index,
            const std::vector<int>& offset) {
  int cell = 0;
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    const int place = index[axis] + offset[axis];
    if (place < 0 || place >= shape[axis]) return -1;
    cell = cell * shape[axis] + place;
  }
  return cell;
}

int cells_of(const GridArrays& arrays) {
  return static_cast<int>(arrays.unary.values.size() / std::max(1, arrays.labels));
}

std::vector<Edge> neighbour_edges(const GridArrays& arrays, const GridWeights& weights) {
  if (weights.smoothness == 0) return {};
  const auto offsets = grid_offsets(static_cast<int>(arrays.shape.size()), weights.connectivity);
  std::vector<std::size_t> used(offsets.size(), 0);
  std::vector<int> index(arrays.shape.size(), 0);
  std::vector<Edge> edges;
  for (int cell = 0; cell < cells_of(arrays); ++cell) {
    for (std::size_t k = offsets.size(); k-- > 0;) {
      const int other = cell_at(arrays.shape, index, offsets[k]);
      if (other < 0) continue;
      const List<double> own = weights_at(arrays, k);
      edges.push_back({cell, other, weights.smoothness * (own.empty() ? 1 : own[used[k]++])});
    }
    for (std::size_t axis = index.size(); axis-- > 0 && ++index[axis] == arrays.shape[axis];)
      index[axis] = 0;
  }
  return edges;
}

}  // namespace

int connectivity_for(int neighbours, int dimensions) {
  // There are C(dimensions, k) · 2^k neighbours that differ along exactly k axes.
  double at_k = 1;
  double total = 0;
  for (int k = 1; k <= dimensions; ++k) {
    at_k = at_k * 2 * (dimensions - k + 1) / k;
    total += at_k;
    if (total == neighbours) return k;
  }
  return 0;
}

std::vector<bool> cheaper_inside(const GridArrays& arrays) {
  std::vector<bool> inside(arrays.unary.values.size());
  for (std::size_t cell = 0; cell < inside.size(); ++cell)
    inside[cell] = arrays.unary.values[cell] < 0;
  return inside;
}

std::vector<int> cheapest_labels(const GridArrays& arrays) {
  std::vector<int> labels(cells_of(arrays));
  const double* costs = arrays.unary.values.data();
  for (int& label : labels) {
    label = static_cast<int>(std::min_element(costs, costs + arrays.labels) - costs);
    costs += arrays.labels;
  }
  return labels;
}

Problem to_problem(const GridArrays& arrays, const GridWeights& weights) {
  Problem problem(cells_of(arrays));
  if (!arrays.patch.empty())
    add_patches(problem, {arrays.shape[0], arrays.shape[1]}, arrays.patch_shape, arrays.patch);
  add_unary(problem, arrays.unary.values);
  const auto offsets = grid_offsets(static_cast<int>(arrays.shape.size()), weights.connectivity);
  for (std::size_t k = 0; k < offsets.size() && weights.smoothness > 0; ++k)
    add_stencil_cut(problem, arrays.shape, offsets[k], weights_at(arrays, k), weights.smoothness);
  if (arrays.regions.empty()) return problem;
  if (!weights.black_box_regions) {
    add_regions(problem, arrays.regions, weights.region_weight, weights.region_penalty);
    return problem;
  }
  for (const auto& region : pixels_by_region(arrays.regions)) {
    problem.add_term(region.second, [weights](const Subset& set) {
      return weights.region_weight * weights.region_penalty(set.size(), set.support_size());
    });
  }
  return problem;
}

LabelProblem to_label_problem(const GridArrays& arrays, const GridWeights& weights) {
  LabelProblem problem(cells_of(arrays), arrays.labels);
  problem.add_costs(arrays.unary.values);
  const std::vector<Edge> edges = neighbour_edges(arrays, weights);
  if (arrays.pair_table.empty()) {
    problem.add_pairs(edges, weights.pair_cost);
  } else {
    problem.add_pair_tables(edges, arrays.pair_table);
  }
  const Penalty penalty = weights.region_penalty;
  const double truncation = penalty.kind == Penalty::Kind::linear ? HUGE_VAL : penalty.delta;
  for (const auto& region : pixels_by_region(arrays.regions))
    problem.add_region(region.second, weights.region_weight, truncation);
  return problem;
}

}  // namespace dsfm::io
