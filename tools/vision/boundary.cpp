#include "vision/boundary.hpp"

#include <array>
#include <cmath>
#include <span>

#include "vision/neighbours.hpp"
#include "vision/superpixels.hpp"

namespace dsfm::vision {
namespace {

/// Even neighbours of very different colours cost this share of the smoothness to separate, which
/// keeps outlines short.
constexpr double least_smoothness = 0.01;
/// The share of a superpixel at which the default region penalty levels off.
constexpr double robust_share = 0.2;

void add_contrast_terms(Problem& problem, const ColourImage& image, const SegmentOptions& options) {
  constexpr std::array<GridOffset, 4> offsets = {{{1, 0}, {0, 1}, {1, 1}, {1, -1}}};
  double total = 0;
  for_four_neighbours(image.shape, [&](int p, int q) {
    total += (image.colours[p] - image.colours[q]).squaredNorm();
  });
  // Twice the mean squared difference. The 1 keeps a flat picture from dividing by zero.
  const auto typical = static_cast<float>(total / image.pixels() + 1);

  std::vector<double> weights;
  weights.reserve(image.pixels());
  for (const GridOffset offset : std::span(offsets).first(options.neighbours == 4 ? 2 : 4)) {
    const double length = std::hypot(offset.down, offset.right);
    weights.clear();
    for_neighbours(image.shape, offset, [&](int p, int q) {
      weights.push_back(least_smoothness +
                        std::exp(-(image.colours[p] - image.colours[q]).squaredNorm() / typical));
    });
    add_grid_cut(problem, image.shape, offset, weights, options.smoothness / length);
  }
}

}  // namespace

Problem boundary_terms(const ColourImage& image, std::span<const Mark> marks,
                       const SegmentOptions& options) {
  Problem problem(image.pixels());
  for (Element pixel = 0; pixel < image.pixels(); ++pixel) {
    if (marks[pixel] == Mark::foreground) problem.include(pixel);
    if (marks[pixel] == Mark::background) problem.exclude(pixel);
  }
  add_contrast_terms(problem, image, options);
  if (options.region_weight > 0) {
    const Penalty robust{Penalty::Kind::delta_linear,
                         std::ceil(std::pow(options.superpixel_size, 2) * robust_share)};
    add_regions(
        problem,
        options.regions.empty() ? superpixels(image, options.superpixel_size) : options.regions,
        options.region_weight, options.region_penalty.value_or(robust));
  }
  return problem;
}

}  // namespace dsfm::vision
