// What the commands ask of a picture, a mask or a ground truth.
#pragma once

#include <span>
#include <vector>

#include "dsfm/io/pictures.hpp"
#include "dsfm/vision/picture.hpp"

namespace dsfm::cli {

[[nodiscard]] vision::Picture to_picture(const io::Image& image);
/// For a picture of two axes, with samples from 0 to 255.
[[nodiscard]] io::Image to_image(const vision::Picture& picture);

/// Throws FileError, naming both files, unless the other has the image's size.
void require_same_size(const io::Image& image, const io::Image& other);

/// The largest sample, as the file stores it.
[[nodiscard]] int largest_stored(const io::Image& image);

/// Whether there is more colour than compression gives to a grey picture.
[[nodiscard]] bool has_colour(const io::Image& image);

/// The pixels that are opaque, and at least half as bright as the brightest.
[[nodiscard]] std::vector<bool> white_pixels(const io::Image& mask);

/// Whether `overlap` takes any pixel of the truth for foreground.
[[nodiscard]] bool has_foreground(const io::Image& truth);

/// Intersection over union of a set of pixels with a picture that is white for foreground, black
/// for background, and grey where it is undecided. In one that holds only 0 and 1, white is 1.
[[nodiscard]] double overlap(const io::Image& truth, std::span<const int> set);

}  // namespace dsfm::cli
