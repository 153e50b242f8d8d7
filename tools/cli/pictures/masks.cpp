#include "cli/pictures/masks.hpp"

#include <algorithm>
#include <vector>

#include "cli/pictures/images.hpp"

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
