#include "cli/pictures/images.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace dsfm::cli {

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
  constexpr int noise = 8;
  for (std::size_t pixel = 0; image.channels > 1 && pixel < image.pixels(); ++pixel) {
    const auto [low, high] =
        std::minmax({image.sample(pixel, 0), image.sample(pixel, 1), image.sample(pixel, 2)});
    if (high - low > noise) return true;
  }
  return false;
}

}  // namespace dsfm::cli
