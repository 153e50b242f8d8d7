#include "cli/pictures/images.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace dsfm::cli {
namespace {

/// The stored value that is foreground. A truth of zeros and ones may have been saved in any depth,
/// and one of 8 bits in a file of 16.
int white_of(const io::Image& truth) {
  const int largest = largest_stored(truth);
  return largest <= 1 || std::ranges::max(truth.samples) <= 1 ? std::max(1, largest)
                                                              : truth.stored_white;
}

/// A truth's grey level, as the file stores it. Its channels are nearly equal, so one will do.
int truth_at(const io::Image& truth, std::size_t pixel) {
  return truth.stored_samples.empty() ? truth.grey(pixel) : truth.stored(pixel, 1);
}

}  // namespace

vision::Picture to_picture(const io::Image& image) {
  return {
      {image.height, image.width}, image.channels, {image.samples.begin(), image.samples.end()}};
}

io::Image to_image(const vision::Picture& picture) {
  io::Image image{picture.shape[0], picture.shape[1], picture.channels};
  image.samples.reserve(picture.samples.size());
  for (const double sample : picture.samples) image.samples.push_back(std::lround(sample));
  return image;
}

void require_same_size(const io::Image& image, const io::Image& other) {
  if (other.height == image.height && other.width == image.width) return;
  throw io::FileError(other.name,
                      fmt::format("its size is {} × {}, but that of {} is {} × {}", other.width,
                                  other.height, image.name, image.width, image.height));
}

int largest_stored(const io::Image& image) {
  return image.stored_samples.empty() ? std::ranges::max(image.samples)
                                      : std::ranges::max(image.stored_samples);
}

bool has_colour(const io::Image& image) {
  constexpr int noise = 8;  // Of 255 levels, to allow for lossy compression.
  for (std::size_t pixel = 0; image.channels > 1 && pixel < image.pixels(); ++pixel) {
    const auto [low, high] =
        std::minmax({image.sample(pixel, 0), image.sample(pixel, 1), image.sample(pixel, 2)});
    if (high - low > noise) return true;
  }
  return false;
}

std::vector<bool> white_pixels(const io::Image& mask) {
  const int white = std::max(1, largest_stored(mask));
  std::vector<bool> result(mask.pixels());
  for (std::size_t pixel = 0; pixel < result.size(); ++pixel) {
    const int brightest =
        std::max({mask.stored(pixel, 0), mask.stored(pixel, 1), mask.stored(pixel, 2)});
    result[pixel] =
        2 * brightest > white && (mask.alpha.empty() || 2 * mask.alpha[pixel] > UINT8_MAX);
  }
  return result;
}

bool has_foreground(const io::Image& truth) {
  return 4 * largest_stored(truth) > 3 * white_of(truth);
}

double overlap(const io::Image& truth, std::span<const int> set) {
  std::vector<bool> mask(truth.pixels());
  for (const int pixel : set) mask[pixel] = true;
  const int white = white_of(truth);
  double both = 0;
  double either = 0;
  for (std::size_t pixel = 0; pixel < mask.size(); ++pixel) {
    const bool inside = 4 * truth_at(truth, pixel) > 3 * white;
    if (!inside && 4 * truth_at(truth, pixel) > white) continue;
    both += inside && mask[pixel] ? 1 : 0;
    either += inside || mask[pixel] ? 1 : 0;
  }
  return either > 0 ? both / either : 1;
}

}  // namespace dsfm::cli
