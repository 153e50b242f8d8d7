#include "vision/boundary.hpp"

#include <cmath>
#include <map>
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

double robust_count(Triple cell) {
  return std::ceil(1.0 * cell[0] * cell[1] * cell[2] * robust_share);
}

}  // namespace

Contrast::Contrast(const ColourImage& image, int reach)
    : lattice_(image), offsets_(image.offsets(reach)) {
  double total = 0;
  image.for_adjacent(
      [&](int p, int q) { total += squared_norm(image.colours[p] - image.colours[q]); });
  // Twice the mean squared difference. The 1 keeps a flat picture from dividing by zero.
  const auto typical =
      static_cast<float>(2 * total / std::max(2, image.dimensions()) / image.pixels() + 1);
  for (const Triple offset : offsets_) {
    std::vector<float>& own = likenesses_.emplace_back();
    own.reserve(image.pixels());
    image.for_pairs(offset, [&](int p, int q) {
      own.push_back(std::exp(-squared_norm(image.colours[p] - image.colours[q]) / typical));
    });
  }
}

void Contrast::add_to(Problem& problem, double smoothness) const {
  std::vector<double> weights;
  for (std::size_t k = 0; k < offsets_.size(); ++k) {
    weights.assign(likenesses_[k].begin(), likenesses_[k].end());
    for (double& weight : weights) weight += least_smoothness;
    lattice_.add_cut(problem, offsets_[k], weights, smoothness / lattice_.length(offsets_[k]));
  }
}

void Contrast::add_to(LabelProblem& problem, double smoothness) const {
  std::vector<Edge> edges;
  for (std::size_t k = 0; k < offsets_.size(); ++k) {
    const double scale = smoothness / lattice_.length(offsets_[k]);
    edges.clear();
    lattice_.for_pairs(offsets_[k], [&](int p, int q) {
      edges.push_back({p, q, scale * (least_smoothness + likenesses_[k][edges.size()])});
    });
    problem.add_pairs(edges, {});
  }
}

int reach_of(int neighbours, const Picture& picture) {
  const bool volume = Lattice(picture).dimensions() == 3;
  if (neighbours == 0) return volume ? 1 : 2;
  if (!volume && (neighbours == 4 || neighbours == 8)) return neighbours / 4;
  if (picture.shape.size() == 3 && (neighbours == 6 || neighbours == 18 || neighbours == 26))
    return neighbours == 6 ? 1 : neighbours == 18 ? 2 : 3;
  throw std::invalid_argument(volume ? "neighbours must be 6, 18 or 26 in a volume"
                                     : "neighbours must be 4 or 8 in a picture");
}

Problem marked_problem(const Classes& marks) {
  Problem problem(static_cast<int>(marks.size()));
  for (Element pixel = 0; pixel < problem.elements(); ++pixel) {
    if (marks[pixel] == static_cast<int>(Mark::foreground)) problem.include(pixel);
    if (marks[pixel] == static_cast<int>(Mark::background)) problem.exclude(pixel);
  }
  return problem;
}

void add_superpixels(Problem& problem, const ColourImage& image, const SegmentOptions& options) {
  const bool wants_regions =
      image.dimensions() < 3 || !options.regions.empty() || options.region_penalty;
  const double weight = options.region_weight.value_or(wants_regions ? usual_region_weight : 0);
  if (weight == 0) return;
  const Triple cell = superpixel_cell(image, options.superpixel_size);
  add_regions(
      problem, options.regions.empty() ? superpixels(image, cell) : options.regions, weight,
      options.region_penalty.value_or(Penalty{Penalty::Kind::delta_linear, robust_count(cell)}));
}

void add_superpixels(LabelProblem& problem, const ColourImage& image,
                     const SegmentOptions& options) {
  const double weight =
      options.region_weight.value_or(options.regions.empty() ? 0 : usual_region_weight);
  if (weight == 0) return;
  const Triple cell = superpixel_cell(image, options.superpixel_size);
  const std::vector<int> regions =
      options.regions.empty() ? superpixels(image, cell) : options.regions;
  std::map<int, std::vector<int>> members;
  for (int pixel = 0; pixel < image.pixels(); ++pixel) {
    if (regions[pixel] >= 0) members[regions[pixel]].push_back(pixel);
  }
  for (const auto& [region, pixels] : members)
    problem.add_region(pixels, weight, robust_count(cell));
}

}  // namespace dsfm::vision
