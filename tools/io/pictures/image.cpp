#include "io/pictures/image.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "io/base/libraries.hpp"
#include "io/base/limits.hpp"
#include "io/base/messages.hpp"
#include "io/files/output_file.hpp"
#include "io/pictures/codecs.hpp"

namespace dsfm::io {
namespace {

/// EXIF's orientation, from 1 to 8. Damaged data means upright.
int orientation_of(std::string_view tiff) {
  constexpr std::size_t orientation_tag = 0x112;
  constexpr std::size_t entry_size = 12;
  const auto number = [&](std::size_t at, std::size_t bytes) {
    std::size_t value = 0;
    for (std::size_t i = 0; i < bytes && at + bytes <= tiff.size(); ++i) {
      value =
          value << 8U | static_cast<unsigned char>(tiff[at + (tiff[0] == 'I' ? bytes - 1 - i : i)]);
    }
    return value;
  };
  const std::size_t directory = number(4, 4);
  for (std::size_t entry = 0; entry < number(directory, 2); ++entry) {
    const std::size_t at = directory + 2 + entry * entry_size;
    if (number(at, 2) == orientation_tag) return static_cast<int>(number(at + 8, 2));
  }
  return 1;
}

void turn_upright(Image& image, int number) {
  if (number < 2 || number > 8) return;
  const Orientation orientation(number);
  const auto turn = [&]<class Sample>(std::vector<Sample>& plane) {
    const std::size_t depth = plane.size() / image.pixels();
    std::vector<Sample> turned(plane.size());
    for (std::size_t pixel = 0; pixel < image.pixels(); ++pixel) {
      const std::size_t target =
          orientation.upright(pixel / image.width, pixel % image.width, image.height, image.width);
      std::copy_n(plane.data() + pixel * depth, depth, turned.data() + target * depth);
    }
    plane = std::move(turned);
  };
  turn(image.samples);
  turn(image.stored_samples);
  turn(image.alpha);
  turn(image.palette_indices);
  if (orientation.transposed) std::swap(image.height, image.width);
}

Decoded decode_by_content(const InputFile& file) {
  const std::string_view bytes = file.bytes;
  if (bytes.starts_with("\x89PNG")) return decode_png(file);
  if (bytes.starts_with("\xFF\xD8")) return decode_jpeg(file);
  if (is_plain_picture(bytes)) return decode_pnm(file);
  if (!is_tiff(bytes)) throw FileError(file.name, "not a PNG, JPEG or PNM picture, or a TIFF");
  Raster raster = read_tiff(file);
  const TypedArray& array = raster.array;
  if (array.shape.size() != (array.has_channels ? 3U : 2U))
    throw FileError(file.name, "it is a stack of " + shape_text(array.shape) + ", not one picture");
  return {flat_image(std::move(raster))};
}

}  // namespace

bool is_plain_picture(std::string_view bytes) {
  return bytes.starts_with("\x89PNG") || bytes.starts_with("\xFF\xD8") ||
         (bytes.size() > 2 && bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '6');
}

void check_image_size(const InputFile& file, std::int64_t height, std::int64_t width,
                      double most_pixels_a_byte) {
  const double pixels = static_cast<double>(height) * static_cast<double>(width);
  if (pixels < 1 || pixels > limits::pixels) {
    throw FileError(file.name,
                    fmt::format("the picture is {} × {}; it must have from 1 to {} pixels", width,
                                height, limits::pixels));
  }
  if (pixels > most_pixels_a_byte * static_cast<double>(file.bytes.size())) {
    throw FileError(
        file.name,
        fmt::format("the header promises {} × {} pixels, but the file is too short to hold them",
                    width, height));
  }
}

Image read_image(const std::string& path, const ReadOptions& options) {
  constexpr int dim = 16;
  Image image = decode_image(read_file(path));
  if (image.stored_white > UINT8_MAX && std::ranges::max(image.samples) <= dim) {
    notify(
        options.warn,
        image.name +
            ": it is read as 8 bits, in which it is nearly black; stretch it to its full range, or "
            "save it with 8 bits");
  }
  return image;
}

std::string format_png(const Image& image) {
  return format_png({image.height, image.width, image.channels != 1},
                    {reinterpret_cast<const char*>(image.samples.data()), image.samples.size()});
}

void write_image(const std::string& path, const Image& image) {
  if (image.height < 1 || image.width < 1 || (image.channels != 1 && image.channels != 3) ||
      image.samples.size() != image.pixels() * image.channels) {
    throw std::invalid_argument(fmt::format(
        "an image has at least one pixel, 1 or 3 channels, and a sample for each; this one is {} × "
        "{}, with {} channels and {} samples",
        image.width, image.height, image.channels, image.samples.size()));
  }
  require_extension(path, ".png");
  libraries::png.require(path);
  write_file(path, format_png(image));
}

Image decode_image(const InputFile& file) {
  auto [image, exif] = decode_by_content(file);
  image.name = file.name;
  turn_upright(image, orientation_of(exif));
  return std::move(image);
}

}  // namespace dsfm::io
