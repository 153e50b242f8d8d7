// What the commands that take pictures ask of one.
#pragma once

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

}  // namespace dsfm::cli
