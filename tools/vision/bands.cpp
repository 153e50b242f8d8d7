#include "vision/bands.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <valarray>
#include <vector>

#include "vision/lattice.hpp"

namespace dsfm::vision {
namespace {

/// A number for each channel.
using Bands = std::valarray<double>;

double band_product(const Bands& a, const Bands& b) {
  return std::inner_product(std::begin(a), std::end(a), std::begin(b), 0.0);
}

Bands bands_at(const Picture& picture, std::size_t pixel) {
  return {&picture.samples[pixel * picture.channels], static_cast<std::size_t>(picture.channels)};
}

/// The inverse of each channel's typical difference between neighbours; 0 for a constant channel.
Bands band_scales(const Picture& picture) {
  Bands scales(0.0, picture.channels);
  Lattice(picture).for_adjacent([&](int p, int q) {
    for (std::size_t band = 0; band < scales.size(); ++band) {
      const double change =
          picture.samples[p * scales.size() + band] - picture.samples[q * scales.size() + band];
      scales[band] += change * change;
    }
  });
  for (double& scale : scales) scale = scale > 0 ? 1 / std::sqrt(scale) : 0;
  return scales;
}

/// Scales the rows so that their squares add up to `total`.
void weigh_rows(std::vector<Bands>& rows, double total) {
  double sum = 0;
  for (const Bands& row : rows) sum += band_product(row, row);
  for (Bands& row : rows) row *= sum > 0 ? std::sqrt(total / sum) : 0;
}

/// Each marked class's mean, less the first one's.
std::vector<Bands> class_differences(const Picture& picture, std::span<const int> classes,
                                     const Bands& scales) {
  std::vector<Bands> sums(std::ranges::max(classes) + 1, Bands(0.0, picture.channels));
  std::vector<double> counts(sums.size(), 0);
  for (std::size_t pixel = 0; pixel < classes.size(); ++pixel) {
    if (classes[pixel] == 0) continue;
    sums[classes[pixel]] += bands_at(picture, pixel);
    ++counts[classes[pixel]];
  }
  std::vector<Bands> means;
  for (std::size_t own = 1; own < sums.size(); ++own) {
    if (counts[own] > 0) means.emplace_back(sums[own] / counts[own] * scales);
  }
  for (std::size_t own = means.size(); own-- > 1;) means[own] -= means[0];
  if (!means.empty()) means.erase(means.begin());
  return means;
}

/// The unit vector along which the rows reach furthest, by power iteration. It is taken out of
/// them.
Bands take_main_direction(std::vector<Bands>& rows) {
  constexpr int iterations = 20;
  // Less than this, of rows whose squares added up to 1 or more, is rounding.
  constexpr double negligible = 1e-20;
  Bands direction =
      *std::ranges::max_element(rows, {}, [](const Bands& row) { return band_product(row, row); });
  if (band_product(direction, direction) < negligible) return direction *= 0.0;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    Bands next(0.0, direction.size());
    for (const Bands& row : rows) next += row * band_product(row, direction);
    direction = next / std::sqrt(band_product(next, next));
  }
  for (Bands& row : rows) row -= direction * band_product(row, direction);
  return direction;
}

}  // namespace

Picture in_three_channels(const Picture& picture, std::span<const int> classes) {
  // The classes' means outweigh the spread of the pixels by this much.
  constexpr double class_weight = 100;
  constexpr std::size_t enough_samples = 1U << 18U;
  const Bands scales = band_scales(picture);
  std::vector<Bands> rows;
  Bands mean(0.0, picture.channels);
  // The step is odd, so as not to follow one column of a picture whose width is a power of two.
  for (std::size_t pixel = 0; pixel < classes.size();
       pixel += picture.samples.size() / enough_samples | 1U)
    mean += rows.emplace_back(bands_at(picture, pixel));
  mean /= static_cast<double>(rows.size());
  for (Bands& row : rows) row = (row - mean) * scales;
  weigh_rows(rows, 1);
  std::vector<Bands> differences = class_differences(picture, classes, scales);
  weigh_rows(differences, class_weight);
  rows.insert(rows.end(), differences.begin(), differences.end());

  Picture mixed{picture.shape, 3, std::vector<double>(3 * classes.size(), 0), picture.spacing};
  for (std::size_t channel = 0; channel < 3; ++channel) {
    const Bands weights = take_main_direction(rows) * scales;
    const double* sample = picture.samples.data();
    for (std::size_t pixel = 0; pixel < classes.size(); ++pixel) {
      for (std::size_t band = 0; band < weights.size(); ++band)
        mixed.samples[3 * pixel + channel] += weights[band] * (*sample++ - mean[band]);
    }
  }
  return mixed;
}

}  // namespace dsfm::vision
