// Masks as pictures.
#pragma once

#include <span>
#include <vector>

#include "dsfm/io/pictures.hpp"

namespace dsfm::cli {

/// The pixels that are opaque, and at least half as bright as the brightest.
[[nodiscard]] std::vector<bool> white_pixels(const io::Image& mask);

/// Whether `overlap` takes any pixel of the truth for foreground.
[[nodiscard]] bool has_foreground(const io::Image& truth);

/// Intersection over union of a set of pixels with a picture that is white for foreground, black
/// for background, and grey where it is undecided. In one that holds only 0 and 1, white is 1.
[[nodiscard]] double overlap(const io::Image& truth, std::span<const int> set);

}  // namespace dsfm::cli
