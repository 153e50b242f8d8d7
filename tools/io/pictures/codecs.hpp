// The decoders behind `decode_image`.
#pragma once

#include <cstdint>

#include "io/pictures/image.hpp"
#include "io/pictures/tiff.hpp"

namespace dsfm::io {

struct Decoded {
  Image image;
  /// The TIFF structure of the file's EXIF data, if it has any.
  std::string exif = {};
};

[[nodiscard]] Decoded decode_png(const InputFile& file);
[[nodiscard]] Decoded decode_jpeg(const InputFile& file);
[[nodiscard]] Decoded decode_pnm(const InputFile& file);

/// The array's values as levels, with the slices of a volume one below the other. It must not be
/// empty. Throws FileError for a value that is no level.
[[nodiscard]] Image flat_image(Raster raster);

/// How TIFF and EXIF say that a picture is stored. A number that is not from 2 to 8 means upright.
struct Orientation {
  explicit Orientation(int number)
      : transposed(number >= 5 && number <= 8),
        flips_rows(number == 3 || number == 4 || number == 6 || number == 7),
        flips_columns(number == 2 || number == 3 || number == 7 || number == 8) {}

  /// The number that a stored pixel has in the upright picture.
  [[nodiscard]] std::size_t upright(std::size_t row, std::size_t column, std::size_t height,
                                    std::size_t width) const {
    if (flips_rows) row = height - 1 - row;
    if (flips_columns) column = width - 1 - column;
    return transposed ? column * height + row : row * width + column;
  }

  bool transposed;
  bool flips_rows;
  bool flips_columns;
};

/// Appends a sample that runs from 0 to the image's `stored_white`.
inline void add_sample(Image& image, int stored) {
  const int white = image.stored_white;
  if (white == UINT8_MAX) return image.samples.push_back(stored);
  image.stored_samples.push_back(stored);
  image.samples.push_back((stored * UINT8_MAX + white / 2) / white);
}

/// Refuses a size over the limit, or one that the file is too short for, before any memory is
/// taken.
void check_image_size(const InputFile& file, std::int64_t height, std::int64_t width,
                      double most_pixels_a_byte);

}  // namespace dsfm::io
