// Builds the terms of an image in bulk. Pixel (row, column) is element row·width + column, and
// every array runs row by row. Each function adds one term, and throws as Problem's own do.
#pragma once

#include "dsfm/export.hpp"
#include "dsfm/problem.hpp"

namespace dsfm {

struct GridShape {
  int height = 0;
  int width = 0;
};

/// From a pixel to its neighbour: {1, 0} is down, {0, 1} right, and {1, −1} down and left.
struct GridOffset {
  int down = 0;
  int right = 0;
};

/// scale · the weights of the neighbouring pairs that the set cuts. There are
/// (height − |down|) × (width − |right|) pairs, and each weighs 1 if no weights are given.
DSFM_API TermId add_grid_cut(Problem& problem, GridShape grid, GridOffset offset,
                             List<double> weights, double scale = 1);

/// The same for any number of axes. The cells are numbered with the last axis changing fastest, and
/// the offset has a number for each axis. The weights are an array in the same order, whose side
/// along each axis is shape − |offset|. A weight of 0 is no edge, so a mask needs nothing more.
DSFM_API TermId add_stencil_cut(Problem& problem, List<int> shape, List<int> offset,
                                List<double> weights, double scale = 1);

/// weight · penalty for each region: the elements that share a label. There is one label for each
/// element of the problem, and a negative one means no region.
DSFM_API TermId add_regions(Problem& problem, List<int> labels, double weight, Penalty penalty);

/// The table's value for every window of the given shape. Bit j of its index is the window's j-th
/// pixel. The table is stored, and judged, once.
DSFM_API TermId add_patches(Problem& problem, GridShape grid, GridShape window, List<double> table);

}  // namespace dsfm
