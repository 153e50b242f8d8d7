#include "vision/superpixels.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace dsfm::vision {
namespace {

/// Colour, row and column.
using Feature = Eigen::Matrix<float, 5, 1>;

void assign(const ColourImage& image, const std::vector<Feature>& centres, int spacing,
            std::vector<int>& labels) {
  // The difference in colour that weighs as much as one spacing of distance.
  constexpr float compactness = 30;
  const float position_weight = std::pow(compactness / static_cast<float>(spacing), 2.0F);
  std::vector<float> nearest(labels.size(), std::numeric_limits<float>::infinity());
  for (int c = 0; c < std::ssize(centres); ++c) {
    const Feature& centre = centres[c];
    const auto row = static_cast<int>(centre[3]);
    const auto column = static_cast<int>(centre[4]);
    for (int y = std::max(0, row - spacing); y < std::min(image.shape.height, row + spacing + 1);
         ++y) {
      for (int x = std::max(0, column - spacing);
           x < std::min(image.shape.width, column + spacing + 1); ++x) {
        const int pixel = y * image.shape.width + x;
        const float distance = (image.colours[pixel] - centre.head<3>()).squaredNorm() +
                               position_weight * static_cast<float>((y - row) * (y - row) +
                                                                    (x - column) * (x - column));
        labels[pixel] = distance < nearest[pixel] ? c : labels[pixel];
        nearest[pixel] = std::min(nearest[pixel], distance);
      }
    }
  }
}

Feature feature_at(const ColourImage& image, int row, int column) {
  return (Feature() << image.colours[row * image.shape.width + column], static_cast<float>(row),
          static_cast<float>(column))
      .finished();
}

void recentre(const ColourImage& image, const std::vector<int>& labels,
              std::vector<Feature>& centres) {
  std::vector<float> counts(centres.size(), 0);
  std::vector<Feature> sums(centres.size(), Feature::Zero());
  for (int row = 0, pixel = 0; row < image.shape.height; ++row) {
    for (int column = 0; column < image.shape.width; ++column, ++pixel) {
      sums[labels[pixel]] += feature_at(image, row, column);
      ++counts[labels[pixel]];
    }
  }
  for (std::size_t c = 0; c < centres.size(); ++c) {
    if (counts[c] > 0) centres[c] = sums[c] / counts[c];
  }
}

}  // namespace

std::vector<int> superpixels(const ColourImage& image, int spacing) {
  constexpr int passes = 3;
  const auto [height, width] = image.shape;
  std::vector<Feature> centres;
  for (int top = 0; top < height; top += spacing) {
    for (int left = 0; left < width; left += spacing) {
      centres.push_back(feature_at(image, (top + std::min(height - 1, top + spacing)) / 2,
                                   (left + std::min(width - 1, left + spacing)) / 2));
    }
  }
  std::vector<int> labels(image.pixels(), 0);
  for (int pass = 0; pass < passes; ++pass) {
    if (pass > 0) recentre(image, labels, centres);
    assign(image, centres, spacing, labels);
  }
  return labels;
}

}  // namespace dsfm::vision
