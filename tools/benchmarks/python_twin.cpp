// What a C++ program would do with the arrays of package.py, which loads this into its own process.
#include <numeric>

#include "dsfm/dsfm.hpp"

extern "C" {

double cut_grid(int side, const double* costs, const double* down, const double* right) {
  const auto pixels = static_cast<std::size_t>(side) * side;
  dsfm::Problem problem(side * side);
  problem.add_modular({costs, pixels});
  add_grid_cut(problem, {side, side}, {1, 0}, {down, pixels - side});
  add_grid_cut(problem, {side, side}, {0, 1}, {right, pixels - side});
  return minimize(problem, {.threads = 1}).value;
}

/// It is kept, so that making it is not timed.
const dsfm::Hypergraph* keep_hypergraph(int nodes, int edges, const std::size_t* starts,
                                        const int* pins) {
  static dsfm::Hypergraph kept;
  kept = {nodes, {starts, starts + edges + 1}, {pins, pins + starts[edges]}};
  return &kept;
}

/// A side is 1 for in, 0 for out and −1 for free.
double cut_hypergraph(const dsfm::Hypergraph* hypergraph, const double* sides) {
  dsfm::Problem problem(hypergraph->nodes);
  add_hyperedges(problem, *hypergraph);
  for (int v = 0; v < hypergraph->nodes; ++v) {
    if (sides[v] == 1) problem.include(v);
    if (sides[v] == 0) problem.exclude(v);
  }
  return minimize(problem, {.threads = 1}).value;
}

/// Each term is on `width` elements in a row, and overlaps the last by half.
double solve_black_boxes(int elements, const double* costs, int width, const double* by_size) {
  dsfm::Problem problem(elements);
  problem.add_modular({costs, static_cast<std::size_t>(elements)});
  std::vector<int> support(width);
  for (int first = 0; first + width <= elements; first += width / 2) {
    std::iota(support.begin(), support.end(), first);
    problem.add_term(support, [by_size](const dsfm::Subset& set) { return by_size[set.size()]; });
  }
  return minimize(problem, {.threads = 1}).value;
}
}
