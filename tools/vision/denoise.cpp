#include "dsfm/vision/denoise.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "dsfm/path.hpp"
#include "vision/checks.hpp"
#include "vision/statistics.hpp"
#include "vision/time_budget.hpp"

namespace dsfm::vision {
namespace {

Lattice check_denoise_arguments(const Picture& picture, const DenoiseOptions& options) {
  const Lattice lattice = checked_lattice(picture, "the picture");
  if (!options.known.empty()) check_one_a_pixel(options.known.size(), lattice, "known");
  if (options.smoothness) check_weight(*options.smoothness, "smoothness");
  return lattice;
}

bool is_known(const Picture& picture, const DenoiseOptions& options, std::size_t sample) {
  return options.known.empty() || options.known[sample / picture.channels];
}

/// It is from 0 to 0 if nothing is known.
Window known_range(const Picture& picture, const DenoiseOptions& options) {
  Window range{HUGE_VAL, -HUGE_VAL};
  for (std::size_t i = 0; i < picture.samples.size(); ++i) {
    if (is_known(picture, options, i))
      range = {std::min(range.low, picture.samples[i]), std::max(range.high, picture.samples[i])};
  }
  return range.low <= range.high ? range : Window{0, 0};
}

double smoothness_for(const Picture& picture, const DenoiseOptions& options) {
  return options.smoothness ? *options.smoothness : suitable_smoothness(picture, options);
}

bool is_convex(Distance distance) {
  return distance.kind != Distance::Kind::potts && std::isinf(distance.truncation);
}

/// The cost of a difference of values is weight · distance(the difference of their labels).
struct LabelCost {
  LabelCost(Distance cost, double step)
      : weight(Distance{cost.kind}(step)), distance{cost.kind, cost.truncation / weight} {}

  double weight;
  Distance distance;
};

/// Replaces one channel of the result by its denoised values, and adds their energy.
void smooth_channel(const Picture& picture, int channel, const Problem& cut, double smoothness,
                    const Options& solver, Denoised& result) {
  const Lattice lattice(picture);
  // The answer shifts with the data, and a large offset would only cost digits.
  const double origin = picture.samples[channel];
  std::vector<double> seen(lattice.pixels());
  for (std::size_t p = 0; p < seen.size(); ++p)
    seen[p] = picture.samples[p * picture.channels + channel] - origin;
  const Point found = proximal(cut, seen, smoothness / 2, solver);
  if (found.status != Status::optimal) result.status = found.status;
  for (std::size_t p = 0; p < seen.size(); ++p) {
    result.samples[p * picture.channels + channel] = origin + found.x[p];
    result.value += std::pow(found.x[p] - seen[p], 2);
  }
  for (const Triple offset : lattice.offsets(1)) {
    double variation = 0;
    lattice.for_pairs(offset,
                      [&](int p, int q) { variation += std::abs(found.x[p] - found.x[q]); });
    result.value += smoothness * variation / lattice.length(offset);
  }
}

}  // namespace

double suitable_smoothness(const Picture& picture, const DenoiseOptions& options) {
  const Lattice lattice = check_denoise_arguments(picture, options);
  const Window range = known_range(picture, options);
  const bool whole = has_whole_samples(picture) || range.high == range.low;
  const double least_noise = whole ? 1 : (range.high - range.low) / UINT16_MAX;
  const double noise = std::max(least_noise, noise_level(picture, options.known));
  // The smoothness is chosen so that a step between neighbours costs `factor` times as much as an
  // error in a pixel, when both are as large as the noise. A factor above 1 flattens the noise.
  // Unless the data cost is quadratic, it would also erase small details entirely, so the factor is
  // then lower. A pixel with fewer neighbours needs more from each.
  constexpr std::array<double, 4> by_dimensions = {1, 3, 1, 0.625};
  const double factor = (options.data_cost.kind == Distance::Kind::quadratic ? 1.25 : 0.625) *
                        by_dimensions[lattice.dimensions()];
  const double smoothness =
      factor * Distance{options.data_cost.kind}(noise) / Distance{options.pair_cost.kind}(noise);
  // A multiple of 1/64 keeps an energy of whole numbers exact in doubles.
  return whole && range.high - range.low <= UINT8_MAX ? std::ceil(64 * smoothness) / 64
                                                      : smoothness;
}

bool is_total_variation(const DenoiseOptions& options) {
  return options.data_cost.kind == Distance::Kind::quadratic && is_convex(options.data_cost) &&
         options.pair_cost.kind == Distance::Kind::linear && is_convex(options.pair_cost) &&
         std::find(options.known.begin(), options.known.end(), false) == options.known.end();
}

Denoised total_variation(const Picture& picture, const DenoiseOptions& options,
                         const Options& solver) {
  const Lattice lattice = check_denoise_arguments(picture, options);
  if (!is_total_variation(options))
    throw std::invalid_argument("total variation takes the default costs, and no unknown pixel");
  const double smoothness = smoothness_for(picture, options);
  Denoised result{Status::optimal, picture.samples};
  if (smoothness == 0) return result;
  Problem cut(lattice.pixels());
  for (const Triple offset : lattice.offsets(1))
    lattice.add_cut(cut, offset, {}, 1 / lattice.length(offset));
  const TimeBudget budget(solver.time_limit);
  Options remaining = solver;
  for (int channel = 0; channel < picture.channels; ++channel) {
    remaining.time_limit = budget.seconds_left();
    smooth_channel(picture, channel, cut, smoothness, remaining, result);
  }
  return result;
}

Levels suitable_levels(const Picture& picture, const DenoiseOptions& options) {
  check_denoise_arguments(picture, options);
  const int most = is_convex(options.data_cost) && is_convex(options.pair_cost) ? 1 << 16 : 1 << 8;
  const auto [low, high] = known_range(picture, options);
  if (high == low || (high - low < most && has_whole_samples(picture)))
    return {low, 1, static_cast<int>(high - low) + 1};
  return {low, (high - low) / (most - 1), most};
}

LabelProblem denoise_problem(const Picture& picture, const DenoiseOptions& options,
                             const Levels& levels) {
  const Lattice lattice = check_denoise_arguments(picture, options);
  if (!(levels.step > 0 && std::isfinite(levels.step)))
    throw std::invalid_argument("the step between levels must be positive");
  const LabelCost data(options.data_cost, levels.step);
  std::vector<double> targets(picture.samples.size(), 0);
  std::vector<double> weights(picture.samples.size(), 0);
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (!is_known(picture, options, i)) continue;
    targets[i] = std::round((picture.samples[i] - levels.first) / levels.step);
    weights[i] = data.weight;
    if (targets[i] >= 0 && targets[i] < levels.count) continue;
    throw std::invalid_argument(fmt::format(
        "the picture has the sample {}, which is outside the levels", picture.samples[i]));
  }
  LabelProblem problem(static_cast<int>(targets.size()), levels.count);
  problem.add_targets(targets, weights, data.distance);

  const LabelCost pair(options.pair_cost, levels.step);
  const double smoothness = smoothness_for(picture, options);
  const int channels = picture.channels;
  std::vector<Edge> edges;
  for (const Triple offset : lattice.offsets(1)) {
    const double weight = smoothness * pair.weight / lattice.length(offset);
    lattice.for_pairs(offset, [&](int p, int q) {
      for (int c = 0; c < channels; ++c)
        edges.push_back({p * channels + c, q * channels + c, weight});
    });
  }
  problem.add_pairs(edges, pair.distance);
  return problem;
}

Picture in_grey(Picture picture) {
  const int pixels = checked_lattice(picture, "the picture").pixels();
  if (picture.channels == 1) return picture;
  const bool whole = has_whole_samples(picture);
  std::vector<double> greys(pixels);
  for (std::size_t pixel = 0; pixel < greys.size(); ++pixel) {
    const double* const colour = &picture.samples[picture.channels * pixel];
    const double grey =
        picture.channels == 3
            ? luma(colour[0], colour[1], colour[2])
            : std::accumulate(colour, colour + picture.channels, 0.0) / picture.channels;
    greys[pixel] = whole ? std::round(grey) : grey;
  }
  picture.channels = 1;
  picture.samples = std::move(greys);
  return picture;
}

}  // namespace dsfm::vision
