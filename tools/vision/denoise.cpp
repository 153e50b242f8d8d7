#include "vision/denoise.hpp"

#include <algorithm>
#include <cmath>

#include "vision/neighbours.hpp"

namespace dsfm::vision {
namespace {

/// From the median of the finest diagonal Haar coefficients (Donoho and Johnstone).
double noise_level(const tools::Image& image, const std::vector<bool>& known) {
  constexpr double median_of_unit_normal = 0.6745;
  std::vector<int> details;
  for_neighbours({image.height, image.width}, {1, 1}, [&](int p, int q) {
    if (known[p] && known[p + 1] && known[q - 1] && known[q]) {
      details.push_back(
          std::abs(image.grey(p) - image.grey(p + 1) - image.grey(q - 1) + image.grey(q)));
    }
  });
  if (details.empty()) return 0;
  const auto median = details.begin() + std::ssize(details) / 2;
  std::nth_element(details.begin(), median, details.end());
  return *median / (2 * median_of_unit_normal);
}

}  // namespace

double suitable_smoothness(const tools::Image& image, const std::vector<bool>& known,
                           const DenoiseSettings& settings) {
  // A step between neighbours as large as the noise costs a little more than an error of that size
  // under a quadratic, which flattens noise, and less under the others, which would erase detail
  // whole.
  const double noise = std::max(1.0, noise_level(image, known));
  const double factor = settings.data.kind == Distance::Kind::quadratic ? 1.25 : 0.625;
  const double smoothness =
      factor * Distance{settings.data.kind}(noise) / Distance{settings.prior.kind}(noise);
  // A few binary digits keep the energy exact.
  return std::ceil(64 * smoothness) / 64;
}

LabelProblem denoise_problem(const tools::Image& image, const std::vector<bool>& known,
                             const DenoiseSettings& settings) {
  LabelProblem problem(static_cast<int>(image.pixels()), grey_levels);
  std::vector<double> seen(image.pixels());
  for (std::size_t pixel = 0; pixel < seen.size(); ++pixel) seen[pixel] = image.grey(pixel);
  problem.add_targets(seen, std::vector<double>(known.begin(), known.end()), settings.data);
  std::vector<Edge> edges;
  for_four_neighbours({image.height, image.width}, [&](int p, int q) {
    edges.push_back({p, q, settings.smoothness});
  });
  problem.add_pairs(edges, settings.prior);
  return problem;
}

}  // namespace dsfm::vision
