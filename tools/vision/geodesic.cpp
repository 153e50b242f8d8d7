#include "vision/geodesic.hpp"

#include "vision/neighbours.hpp"

namespace dsfm::vision {
namespace {

/// A pixel's distances to the nearest foreground mark and the nearest background mark.
using Distances = Eigen::Array2f;

/// A 3 × 3 binomial filter, so that noise and fine texture add less to a path than an outline does.
std::vector<Colour> blurred(const ColourImage& image) {
  std::vector<Colour> result = image.colours;
  for (const GridOffset offset : {GridOffset{1, 0}, GridOffset{0, 1}}) {
    const std::vector<Colour> source = result;
    for_neighbours(image.shape, offset, [&](int p, int q) {
      const Colour flux = (source[q] - source[p]) / 4;
      result[p] += flux;
      result[q] -= flux;
    });
  }
  return result;
}

std::vector<float> step_lengths(GridShape shape, const std::vector<Colour>& colours,
                                GridOffset offset) {
  // The length of a step between pixels of one colour. The squared difference of their colours is
  // added to it.
  constexpr float plain_step = 4;
  std::vector<float> lengths(colours.size(), 0);
  for_neighbours(shape, offset, [&](int p, int q) {
    lengths[p] = plain_step + (colours[p] - colours[q]).squaredNorm();
  });
  return lengths;
}

}  // namespace

std::vector<float> geodesic_balance(const ColourImage& image, std::span<const Mark> marks) {
  // Each pair of raster sweeps follows a path round one more bend.
  constexpr int sweep_pairs = 3;
  constexpr float far = 1e30F;
  const int width = image.shape.width;
  const int pixels = image.pixels();
  const std::vector<Colour> colours = blurred(image);
  const std::vector<float> down = step_lengths(image.shape, colours, {1, 0});
  const std::vector<float> right = step_lengths(image.shape, colours, {0, 1});

  std::vector<Distances> distances(pixels);
  for (int p = 0; p < pixels; ++p)
    distances[p] = {marks[p] == Mark::foreground ? 0 : far, marks[p] == Mark::background ? 0 : far};
  const auto relax = [&](int to, int from, float length) {
    distances[to] = distances[to].min(distances[from] + length);
  };
  const auto relax_row = [&](int first) {
    for (int p = first + 1; p < first + width; ++p) relax(p, p - 1, right[p - 1]);
    for (int p = first + width - 2; p >= first; --p) relax(p, p + 1, right[p]);
  };
  for (int pair = 0; pair < sweep_pairs; ++pair) {
    for (int first = 0; first < pixels; first += width) {
      for (int p = first; first > 0 && p < first + width; ++p) relax(p, p - width, down[p - width]);
      relax_row(first);
    }
    for (int first = pixels - 2 * width; first >= 0; first -= width) {
      for (int p = first; p < first + width; ++p) relax(p, p + width, down[p]);
      relax_row(first);
    }
  }

  std::vector<float> balance(pixels);
  for (int p = 0; p < pixels; ++p)
    balance[p] = (distances[p][0] - distances[p][1]) / distances[p].sum();
  return balance;
}

}  // namespace dsfm::vision
