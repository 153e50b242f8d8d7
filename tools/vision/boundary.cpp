#include "vision/boundary.hpp"

#include <cmath>
#include <span>
#include <stdexcept>

#include "vision/superpixels.hpp"

namespace dsfm::vision {
namespace {

/// Even neighbours of very different colours cost this share of the smoothness to separate, which
/// keeps outlines short.
constexpr double least_smoothness = 0.01;
/// The share of a superpixel at which the default region penalty levels off.
constexpr double robust_share = 0.2;

constexpr double usual_region_weight = 2;

void add_contrast_terms(Problem& problem, const ColourImage& image, int reach, double smoothness) {
  double total = 0;
  image.for_adjacent(
      [&](int p, int q) { total += squared_norm(image.colours[p] - image.colours[q]); });
  // Twice the mean squared difference. The 1 keeps a flat picture from dividing by zero.
  const auto typical =
      static_cast<float>(2 * total / std::max(2, image.dimensions()) / image.pixels() + 1);

  std::vector<double> weights;
  weights.reserve(image.pixels());
  for (const Triple offset : image.offsets(reach)) {
    weights.clear();
    image.for_pairs(offset, [&](int p, int q) {
      weights.push_back(least_smoothness +
                        std::exp(-squared_norm(image.colours[p] - image.colours[q]) / typical));
    });
    image.add_cut(problem, offset, weights, smoothness / image.length(offset));
  }
}

}  // namespace

int reach_of(int neighbours, const Picture& picture) {
  const bool volume = Lattice(picture).dimensions() == 3;
  if (neighbours == 0) return volume ? 1 : 2;
  if (!volume && (neighbours == 4 || neighbours == 8)) return neighbours / 4;
  if (picture.shape.size() == 3 && (neighbours == 6 || neighbours == 18 || neighbours == 26))
    return neighbours == 6 ? 1 : neighbours == 18 ? 2 : 3;
  throw std::invalid_argument(volume ? "neighbours must be 6, 18 or 26 in a volume"
                                     : "neighbours must be 4 or 8 in a picture");
}

Problem boundary_terms(const ColourImage& image, std::span<const Mark> marks, int reach,
                       const SegmentOptions& options) {
  Problem problem(image.pixels());
  for (Element pixel = 0; pixel < image.pixels(); ++pixel) {
    if (marks[pixel] == Mark::foreground) problem.include(pixel);
    if (marks[pixel] == Mark::background) problem.exclude(pixel);
  }
  add_contrast_terms(problem, image, reach, options.smoothness);
  const bool wants_regions =
      image.dimensions() < 3 || !options.regions.empty() || options.region_penalty;
  const double weight = options.region_weight.value_or(wants_regions ? usual_region_weight : 0);
  if (weight > 0) {
    const Triple cell = superpixel_cell(image, options.superpixel_size);
    const Penalty robust{Penalty::Kind::delta_linear,
                         std::ceil(1.0 * cell[0] * cell[1] * cell[2] * robust_share)};
    add_regions(problem, options.regions.empty() ? superpixels(image, cell) : options.regions,
                weight, options.region_penalty.value_or(robust));
  }
  return problem;
}

}  // namespace dsfm::vision
