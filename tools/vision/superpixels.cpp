#include "vision/superpixels.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace dsfm::vision {
namespace {

struct Centre {
  Colour colour = {};
  Triple place = {};
};

void assign(const ColourImage& image, const std::vector<Centre>& centres, Triple cell,
            std::vector<int>& labels) {
  // The difference in colour that weighs as much as one cell's distance.
  constexpr float compactness = 30;
  const float position_weight = std::pow(compactness / static_cast<float>(cell[2]), 2.0F);
  std::array<float, 3> stretch{};
  for (int axis = 0; axis < 3; ++axis)
    stretch[axis] = static_cast<float>(cell[2]) / static_cast<float>(cell[axis]);
  std::vector<float> nearest(labels.size(), std::numeric_limits<float>::infinity());
  for (int c = 0; c < std::ssize(centres); ++c) {
    const Centre centre = centres[c];
    const auto first = [&](int axis) { return std::max(0, centre.place[axis] - cell[axis]); };
    const auto end = [&](int axis) {
      return std::min(image.sides[axis], centre.place[axis] + cell[axis] + 1);
    };
    const auto away = [&](int axis, int place) {
      const auto steps = stretch[axis] * static_cast<float>(place - centre.place[axis]);
      return steps * steps;
    };
    const auto claim_row = [&](int row, float row_away) {
      for (int x = first(2), last = end(2); x < last; ++x) {
        const float distance = squared_norm(image.colours[row + x] - centre.colour) +
                               position_weight * (row_away + away(2, x));
        labels[row + x] = distance < nearest[row + x] ? c : labels[row + x];
        nearest[row + x] = std::min(nearest[row + x], distance);
      }
    };
    for (int z = first(0); z < end(0); ++z) {
      for (int y = first(1); y < end(1); ++y)
        claim_row(image.pixel_at({z, y, 0}), away(0, z) + away(1, y));
    }
  }
}

void recentre(const ColourImage& image, const std::vector<int>& labels,
              std::vector<Centre>& centres) {
  struct Total {
    double count = 0;
    Colour colour = {};
    std::array<double, 3> place = {};
  };
  std::vector<Total> totals(centres.size());
  for (int row = 0; row < image.pixels(); row += image.sides[2]) {
    for (Triple place = image.place_of(row); place[2] < image.sides[2]; ++place[2]) {
      Total& total = totals[labels[row + place[2]]];
      ++total.count;
      total.colour = total.colour + image.colours[row + place[2]];
      for (int axis = 0; axis < 3; ++axis) total.place[axis] += place[axis];
    }
  }
  for (std::size_t c = 0; c < centres.size(); ++c) {
    for (int i = 0; i < 3 && totals[c].count > 0; ++i) {
      centres[c].colour[i] = totals[c].colour[i] / static_cast<float>(totals[c].count);
      centres[c].place[i] = static_cast<int>(totals[c].place[i] / totals[c].count);
    }
  }
}

}  // namespace

Triple superpixel_cell(const Lattice& lattice, int width) {
  Triple cell{};
  for (int axis = 0; axis < 3; ++axis)
    cell[axis] = std::max(1, static_cast<int>(std::lround(width / lattice.spacing[axis])));
  if (lattice.dimensions() < 3) cell[0] = 1;
  return cell;
}

std::vector<int> superpixels(const ColourImage& image, Triple cell) {
  constexpr int passes = 3;
  const auto middle = [&](int axis, int first) {
    return (first + std::min(image.sides[axis] - 1, first + cell[axis])) / 2;
  };
  std::vector<Centre> centres;
  for (int z = 0; z < image.sides[0]; z += cell[0]) {
    for (int y = 0; y < image.sides[1]; y += cell[1]) {
      for (int x = 0; x < image.sides[2]; x += cell[2]) {
        const Triple place = {middle(0, z), middle(1, y), middle(2, x)};
        centres.push_back({image.colours[image.pixel_at(place)], place});
      }
    }
  }
  std::vector<int> labels(image.pixels(), 0);
  for (int pass = 0; pass < passes; ++pass) {
    if (pass > 0) recentre(image, labels, centres);
    assign(image, centres, cell, labels);
  }
  return labels;
}

}  // namespace dsfm::vision
