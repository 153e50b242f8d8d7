#include "vision/statistics.hpp"

#include <algorithm>
#include <cmath>

namespace dsfm::vision {
namespace {

/// Reorders the numbers, of which there must be some.
double quantile(std::vector<double>& numbers, double share) {
  const auto place =
      numbers.begin() +
      std::min(std::ssize(numbers) - 1, static_cast<std::ptrdiff_t>(share * std::ssize(numbers)));
  std::nth_element(numbers.begin(), place, numbers.end());
  return *place;
}

/// A step between samples that leaves a few million at most. It is odd, so as not to follow one
/// column of a picture whose width is a power of two.
std::size_t sampling_step(std::size_t count) { return count >> 22U | 1U; }

std::vector<double> samples_marked(const Picture& picture, std::span<const Mark> marks, Mark sure,
                                   Mark likely) {
  const Mark wanted = std::ranges::find(marks, sure) != marks.end() ? sure : likely;
  const std::size_t step = sampling_step(std::ranges::count(marks, wanted));
  std::vector<double> samples;
  for (std::size_t pixel = 0, seen = 0; pixel < marks.size(); ++pixel) {
    if (marks[pixel] == wanted && seen++ % step == 0) samples.push_back(picture.samples[pixel]);
  }
  return samples;
}

Window usual_range(const Picture& picture) {
  constexpr double rare = 0.001;
  std::vector<double> some;
  const std::size_t step = sampling_step(picture.samples.size() / picture.channels);
  for (std::size_t i = 0; i < picture.samples.size(); i += step * picture.channels)
    some.insert(some.end(), &picture.samples[i], &picture.samples[i] + picture.channels);
  const Window usual{quantile(some, rare), quantile(some, 1 - rare)};
  const auto [least, most] = std::ranges::minmax(picture.samples);
  // An extreme that is not far out costs little precision, and may be a small object.
  const double span = usual.high > usual.low ? usual.high - usual.low : most - least;
  return {std::max(least, usual.low - span), std::min(most, usual.high + span)};
}

Window around_foreground(const Picture& picture, std::span<const Mark> marks, Window whole) {
  // The window reaches this many times the foreground's own spread beyond it.
  constexpr double margin = 4;
  constexpr double tail = 0.05;
  std::vector<double> inside =
      samples_marked(picture, marks, Mark::foreground, Mark::likely_foreground);
  std::vector<double> outside =
      samples_marked(picture, marks, Mark::background, Mark::likely_background);
  if (inside.empty() || outside.empty()) return whole;
  const Window own{quantile(inside, tail), quantile(inside, 1 - tail)};
  // A small stroke shows too little of the spread, so the noise and the nearest background count
  // too.
  for (double& sample : outside) sample = std::abs(sample - (own.low + own.high) / 2);
  const double reach = margin * std::max({own.high - own.low, 3 * noise_level(picture, {}),
                                          quantile(outside, 2 * tail)});
  if (reach == 0) return {std::min(whole.low, own.low), std::max(whole.high, own.high)};
  return {std::clamp(whole.low, own.low - reach, own.low),
          std::clamp(whole.high, own.high, own.high + reach)};
}

}  // namespace

bool has_whole_samples(const Picture& picture) {
  return std::ranges::all_of(picture.samples,
                             [](double sample) { return sample == std::floor(sample); });
}

double noise_level(const Picture& picture, const std::vector<bool>& known) {
  constexpr double median_of_unit_normal = 0.6745;
  const Lattice lattice(picture);
  const int down = lattice.sides[1] > 1 ? 1 : 0;
  const std::size_t step = sampling_step(picture.samples.size());
  std::vector<double> details;
  std::size_t seen = 0;
  lattice.for_pairs({0, down, 1}, [&](int p, int q) {
    if (seen++ % step != 0) return;
    if (!known.empty() && !(known[p] && known[p + 1] && known[q - 1] && known[q])) return;
    for (int channel = 0; channel < picture.channels; ++channel) {
      const auto at = [&](int pixel) {
        return picture.samples[pixel * picture.channels + channel];
      };
      // Many volumes are padded, or masked, with the value of their corner.
      if (lattice.sides[0] > 1 && at(p) == at(0) && at(q) == at(0)) continue;
      details.push_back(std::abs(at(p) - at(p + 1) - down * (at(q - 1) - at(q))));
    }
  });
  if (details.empty()) return 0;
  return quantile(details, 0.5) / (std::sqrt(2 + 2 * down) * median_of_unit_normal);
}

Window window_for(const Picture& picture, std::span<const Mark> marks) {
  const auto [least, most] = std::ranges::minmax(picture.samples);
  if (least >= 0 && most <= UINT8_MAX && has_whole_samples(picture)) return {};
  Window window = usual_range(picture);
  if (picture.channels == 1) window = around_foreground(picture, marks, window);
  return std::isnormal(window.high - window.low) ? window
                                                 : Window{least - std::abs(least) - 1, most};
}

Window window_around(const Picture& picture, std::span<const std::uint8_t> marks) {
  const Window whole = window_for(picture, {});
  std::vector<double> marked;
  for (std::size_t i = 0; i < picture.samples.size(); ++i) {
    if (marks[i / picture.channels] != 0) marked.push_back(picture.samples[i]);
  }
  const auto [low, high] = std::ranges::minmax(marked);
  const bool is_stretched = whole.low != Window().low || whole.high != Window().high;
  if (!is_stretched || low == high) return whole;
  return {std::clamp(whole.low, 2 * low - high, low), std::clamp(whole.high, high, 2 * high - low)};
}

}  // namespace dsfm::vision
