#include <png.h>

#include <stdexcept>

#include "formats/image.hpp"

namespace dsfm::tools {

std::string format_png(const Image& image) {
  png_image header{};
  header.version = PNG_IMAGE_VERSION;
  header.width = image.width;
  header.height = image.height;
  header.format = image.channels == 1 ? PNG_FORMAT_GRAY : PNG_FORMAT_RGB;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(header);
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&header, bytes.data(), &size, 0, image.samples.data(), 0,
                                nullptr) == 0) {
    throw std::runtime_error(std::string("the picture cannot be encoded as PNG: ") +
                             header.message);
  }
  bytes.resize(size);
  return bytes;
}

}  // namespace dsfm::tools
