#include "dsfm/vision/denoise.hpp"

#include <algorithm>
#include <cmath>

#include "vision/checks.hpp"
#include "vision/colour.hpp"
#include "vision/neighbours.hpp"

namespace dsfm::vision {
namespace {

/// Estimates the noise's standard deviation, from the median of the finest diagonal Haar
/// coefficients (Donoho and Johnstone).
double noise_level(GridShape shape, const std::vector<int>& greys, const std::vector<bool>& known) {
  constexpr double median_of_unit_normal = 0.6745;
  std::vector<int> details;
  for_neighbours(shape, {1, 1}, [&](int p, int q) {
    if (known.empty() || (known[p] && known[p + 1] && known[q - 1] && known[q])) {
      details.push_back(std::abs(greys[p] - greys[p + 1] - greys[q - 1] + greys[q]));
    }
  });
  if (details.empty()) return 0;
  const auto median = details.begin() + std::ssize(details) / 2;
  std::nth_element(details.begin(), median, details.end());
  return *median / (2 * median_of_unit_normal);
}

GridShape check_denoise_arguments(const Picture& picture, const DenoiseOptions& options) {
  const GridShape shape = checked_shape(picture, "the picture");
  if (!options.known.empty()) check_one_a_pixel(options.known.size(), shape, "known");
  if (options.smoothness) check_weight(*options.smoothness, "smoothness");
  return shape;
}

}  // namespace

double suitable_smoothness(const Picture& picture, const DenoiseOptions& options) {
  const GridShape shape = check_denoise_arguments(picture, options);
  const double noise = std::max(1.0, noise_level(shape, grey_levels(picture), options.known));
  // The smoothness is chosen so that a step between neighbours costs `factor` times as much as an
  // error in a pixel, when both are as large as the noise. A factor above 1 flattens the noise.
  // Unless the data cost is quadratic, it would also erase small details entirely, so the factor is
  // then lower.
  const double factor = options.data_cost.kind == Distance::Kind::quadratic ? 1.25 : 0.625;
  const double smoothness =
      factor * Distance{options.data_cost.kind}(noise) / Distance{options.pair_cost.kind}(noise);
  // A multiple of 1/64 keeps the energy exact in doubles.
  return std::ceil(64 * smoothness) / 64;
}

LabelProblem denoise_problem(const Picture& picture, const DenoiseOptions& options) {
  const GridShape shape = check_denoise_arguments(picture, options);
  const double smoothness =
      options.smoothness ? *options.smoothness : suitable_smoothness(picture, options);
  const std::vector<int> greys = grey_levels(picture);
  std::vector<double> weights(options.known.begin(), options.known.end());
  weights.resize(greys.size(), 1);
  LabelProblem problem(static_cast<int>(greys.size()), UINT8_MAX + 1);
  problem.add_targets(std::vector<double>(greys.begin(), greys.end()), weights, options.data_cost);
  std::vector<Edge> edges;
  for_four_neighbours(shape, [&](int p, int q) { edges.push_back({p, q, smoothness}); });
  problem.add_pairs(edges, options.pair_cost);
  return problem;
}

}  // namespace dsfm::vision
