#include "dsfm/vision/stereo.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "vision/checks.hpp"
#include "vision/colour.hpp"

namespace dsfm::vision {
namespace {

/// For each pixel, which of its neighbours are clearly darker, and which clearly brighter. It does
/// not change with exposure.
std::vector<std::uint64_t> census(const ColourImage& image, GridShape shape) {
  constexpr int radius = 2;
  constexpr int noise = 2;
  std::vector<int> greys(image.pixels());
  std::ranges::transform(image.colours, greys.begin(), grey_level);
  std::vector<std::uint64_t> codes(greys.size(), 0);
  for (int pixel = 0; pixel < std::ssize(codes); ++pixel) {
    for (int dy = -radius; dy <= radius; ++dy) {
      for (int dx = -radius; dx <= radius; ++dx) {
        const int y = std::clamp(pixel / shape.width + dy, 0, shape.height - 1);
        const int x = std::clamp(pixel % shape.width + dx, 0, shape.width - 1);
        const int difference = greys[y * shape.width + x] - greys[pixel];
        codes[pixel] = codes[pixel] << 2U | (difference > noise    ? 1U
                                             : difference < -noise ? 2U
                                                                   : 0U);
      }
    }
  }
  return codes;
}

/// How far a colour is from the range that the other picture takes within half a pixel (Birchfield
/// and Tomasi), so that sampling alone costs nothing.
float distance_to_range(const Colour& colour, const ColourImage& other, int width, int pixel) {
  const int column = pixel % width;
  const Colour& middle = other.colours[pixel];
  const Colour before = (middle + other.colours[column > 0 ? pixel - 1 : pixel]) * 0.5F;
  const Colour after = (middle + other.colours[column + 1 < width ? pixel + 1 : pixel]) * 0.5F;
  float total = 0;
  for (int c = 0; c < 3; ++c) {
    const float low = std::min(middle[c], std::min(before[c], after[c]));
    const float high = std::max(middle[c], std::max(before[c], after[c]));
    total += std::max(0.0F, std::max(low - colour[c], colour[c] - high));
  }
  return total / 3;
}

}  // namespace

LabelProblem stereo_problem(const Picture& left, const Picture& right, int disparities,
                            const StereoOptions& options) {
  const GridShape shape = checked_photograph(left, "the left picture");
  checked_photograph(right, "the right picture");
  if (right.shape != left.shape) throw std::invalid_argument("the two pictures differ in size");
  check_range(disparities, 1, shape.width, "the number of disparities");
  check_weight(options.smoothness, "smoothness");

  // Each of the two costs rises to 1 on its own scale: levels of colour, and bits of the census.
  constexpr float colour_scale = 6;
  constexpr float census_scale = 30;
  // A match that falls outside the right picture cannot be judged, so it costs about as much as a
  // fairly good match.
  constexpr double unseen_cost = 0.6;
  // Neighbours of one colour are likely to be one surface.
  constexpr float same_surface = 12;
  constexpr double same_surface_factor = 3;

  const ColourImage ours(left);
  const ColourImage theirs(right);
  const std::vector<std::uint64_t> our_codes = census(ours, shape);
  const std::vector<std::uint64_t> their_codes = census(theirs, shape);
  std::vector<double> costs(ours.colours.size() * disparities, unseen_cost);
  for (int pixel = 0; pixel < ours.pixels(); ++pixel) {
    for (int d = 0; d < std::min(disparities, pixel % shape.width + 1); ++d) {
      const float colour =
          std::min(distance_to_range(ours.colours[pixel], theirs, shape.width, pixel - d),
                   distance_to_range(theirs.colours[pixel - d], ours, shape.width, pixel));
      const auto bits =
          static_cast<float>(std::popcount(our_codes[pixel] ^ their_codes[pixel - d]));
      costs[static_cast<std::size_t>(pixel) * disparities + d] =
          2 - std::exp(-colour / colour_scale) - std::exp(-bits / census_scale);
    }
  }
  LabelProblem problem(ours.pixels(), disparities);
  problem.add_costs(costs);

  std::vector<Edge> edges;
  ours.for_adjacent([&](int p, int q) {
    const bool alike = std::ranges::all_of(ours.colours[p] - ours.colours[q], [](float change) {
      return std::abs(change) < same_surface;
    });
    edges.push_back({p, q, options.smoothness * (alike ? same_surface_factor : 1)});
  });
  problem.add_pairs(edges, {Distance::Kind::linear, options.truncation});
  return problem;
}

}  // namespace dsfm::vision
