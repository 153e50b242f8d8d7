#include "vision/checks.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <stdexcept>

namespace dsfm::vision {

namespace {

void check_samples_within(const Picture& picture, double least, double most,
                          std::string_view name) {
  for (const double sample : picture.samples) {
    if (sample >= least && sample <= most) continue;
    throw std::invalid_argument(
        fmt::format("{} has the sample {}; each must be from {} to {}", name, sample, least, most));
  }
}

}  // namespace

Lattice checked_lattice(const Picture& picture, std::string_view name) {
  // Small enough that a sample's number plus a slice still fits in an int.
  constexpr int most_pixels = 1 << 28;
  // So that squares of differences are weights that a problem takes.
  constexpr double largest_sample = 1e50;
  if (picture.shape.empty() || picture.shape.size() > 3) {
    throw std::invalid_argument(
        fmt::format("{} has {} axes; it must have from 1 to 3", name, picture.shape.size()));
  }
  double pixels = 1;
  for (const int side : picture.shape) pixels *= std::max(0, side);
  if (pixels < 1 || pixels > most_pixels) {
    throw std::invalid_argument(fmt::format("{} is {}; it must have from 1 to {} pixels", name,
                                            fmt::join(picture.shape, " × "), most_pixels));
  }
  if (picture.channels < 1) {
    throw std::invalid_argument(
        fmt::format("{} has {} channels; it must have at least 1", name, picture.channels));
  }
  if (static_cast<double>(picture.samples.size()) != pixels * picture.channels) {
    throw std::invalid_argument(
        fmt::format("{} has {} samples, but its shape and channels call for {}", name,
                    picture.samples.size(), pixels * picture.channels));
  }
  check_samples_within(picture, -largest_sample, largest_sample, name);
  const auto is_length = [](double step) { return step >= 1e-15 && step <= 1e15; };
  if (!picture.spacing.empty() && (picture.spacing.size() != picture.shape.size() ||
                                   !std::ranges::all_of(picture.spacing, is_length))) {
    throw std::invalid_argument(
        fmt::format("{} has the spacing {}; it must have one from 1e-15 to 1e15 for each axis",
                    name, fmt::join(picture.spacing, " × ")));
  }
  return Lattice(picture);
}

GridShape checked_photograph(const Picture& picture, std::string_view name) {
  checked_lattice(picture, name);
  if (picture.shape.size() != 2)
    throw std::invalid_argument(fmt::format("the shape of {} must be a height and a width", name));
  if (picture.channels != 1 && picture.channels != 3)
    throw std::invalid_argument(
        fmt::format("{} has {} channels; it must have 1 or 3", name, picture.channels));
  check_samples_within(picture, 0, UINT8_MAX, name);
  return {picture.shape[0], picture.shape[1]};
}

void check_one_a_pixel(std::size_t count, const Lattice& lattice, std::string_view name) {
  const std::size_t pixels = lattice.pixels();
  if (count == pixels) return;
  throw std::invalid_argument(
      fmt::format("{}: expected one for each of the {} pixels, found {}", name, pixels, count));
}

void check_weight(double weight, std::string_view name) {
  if (std::isfinite(weight) && weight >= 0) return;
  throw std::invalid_argument(
      fmt::format("{} is {}; it must be a finite number of 0 or more", name, weight));
}

void check_range(int number, int least, int most, std::string_view name) {
  if (number >= least && number <= most) return;
  throw std::invalid_argument(
      fmt::format("{} is {}; it must be from {} to {}", name, number, least, most));
}

void check_segment_options(const SegmentOptions& options, const Lattice& lattice) {
  check_range(options.rounds, 1, INT32_MAX, "rounds");
  check_weight(options.smoothness, "smoothness");
  check_weight(options.region_weight.value_or(0), "region_weight");
  check_range(options.superpixel_size, 2, 4096, "superpixel_size");
  if (!options.regions.empty()) check_one_a_pixel(options.regions.size(), lattice, "regions");
}

}  // namespace dsfm::vision
