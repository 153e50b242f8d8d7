#include "vision/masks.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "vision/neighbours.hpp"

namespace dsfm::vision {

std::vector<bool> white_pixels(const tools::Image& mask) {
  const int white = std::max<int>(1, std::ranges::max(mask.samples));
  std::vector<bool> result(mask.pixels());
  for (std::size_t pixel = 0; pixel < result.size(); ++pixel) {
    const int brightest =
        std::max({mask.sample(pixel, 0), mask.sample(pixel, 1), mask.sample(pixel, 2)});
    result[pixel] =
        2 * brightest > white && (mask.alpha.empty() || 2 * mask.alpha[pixel] > UINT8_MAX);
  }
  return result;
}

tools::Image overlay(const tools::Image& photo, std::span<const std::uint16_t> mask) {
  constexpr std::array<std::uint8_t, 3> outline = {255, 220, 0};
  tools::Image picture{photo.height, photo.width, 3, std::vector<std::uint8_t>(3 * photo.pixels())};
  for (std::size_t i = 0; i < picture.samples.size(); ++i) {
    picture.samples[i] =
        mask[i / 3] != 0 ? photo.sample(i / 3, static_cast<int>(i % 3)) : photo.grey(i / 3) / 3;
  }
  for_four_neighbours({photo.height, photo.width}, [&](std::size_t p, std::size_t q) {
    if (mask[p] != mask[q])
      std::ranges::copy(outline, &picture.samples[3 * (mask[p] == 0 ? p : q)]);
  });
  return picture;
}

double overlap(const tools::Image& truth, std::span<const std::uint16_t> mask) {
  // A truth of only zeros and ones is a mask too.
  const int white = std::ranges::max(truth.samples) == 1 ? 1 : UINT8_MAX;
  double both = 0;
  double either = 0;
  for (std::size_t pixel = 0; pixel < mask.size(); ++pixel) {
    const bool inside = 4 * truth.grey(pixel) > 3 * white;
    if (!inside && 4 * truth.grey(pixel) > white) continue;
    both += inside && mask[pixel] != 0 ? 1 : 0;
    either += inside || mask[pixel] != 0 ? 1 : 0;
  }
  return either > 0 ? both / either : 1;
}

}  // namespace dsfm::vision
