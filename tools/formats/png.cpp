#include <png.h>

#include <cstring>
#include <memory>
#include <stdexcept>

#include "formats/codecs.hpp"
#include "formats/errors.hpp"

namespace dsfm::tools {
namespace {

/// libpng reports an error by a long jump, so each function that calls it holds no object with a
/// destructor, and returns whether it succeeded.
class PngReader {
 public:
  explicit PngReader(const InputFile& file)
      : file_(file),
        rest_(file.bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error,
                                    [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) throw std::bad_alloc();
    png_set_read_fn(png_, this, on_read);
  }
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;
  ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }

  Decoded read() {
    // Deflate shrinks by at most 1032 to 1, and a pixel may be one bit.
    constexpr double most_bits_a_byte = 1032 * 8;
    require(read_header());
    Decoded decoded{{static_cast<int>(png_get_image_height(png_, info_)),
                     static_cast<int>(png_get_image_width(png_, info_))}};
    Image& image = decoded.image;
    image.was_deeper = is_deep_;
    check_image_size(file_, image.height, image.width, most_bits_a_byte / bits_a_pixel_);
    // Left untouched until the data arrives, so that a short file takes no memory for its promise.
    const auto raw =
        std::make_unique_for_overwrite<png_byte[]>(png_get_rowbytes(png_, info_) * image.height);
    require(read_rows(raw.get()));
    if (has_palette()) {
      apply_palette(raw.get(), image);
    } else {
      split_alpha(raw.get(), image);
    }
    png_uint_32 size = 0;
    png_bytep exif = nullptr;
    if (png_get_eXIf_1(png_, info_, &size, &exif) != 0) decoded.exif.assign(exif, exif + size);
    return decoded;
  }

 private:
  static void on_error(png_structp png, png_const_charp message) {
    static_cast<PngReader*>(png_get_error_ptr(png))->error_ = message;
    png_longjmp(png, 1);
  }

  static void on_read(png_structp png, png_bytep target, std::size_t count) {
    std::string_view& rest = static_cast<PngReader*>(png_get_io_ptr(png))->rest_;
    if (count > rest.size()) png_error(png, "the file is cut short");
    std::memcpy(target, rest.data(), count);
    rest.remove_prefix(count);
  }

  void require(bool succeeded) const {
    if (!succeeded) throw FileError(file_.name, "a damaged PNG: " + error_);
  }

  [[nodiscard]] bool has_palette() const {
    return png_get_color_type(png_, info_) == PNG_COLOR_TYPE_PALETTE;
  }

  bool read_header() {
    if (setjmp(png_jmpbuf(png_)) != 0) return false;
    png_read_info(png_, info_);
    bits_a_pixel_ = png_get_bit_depth(png_, info_) * png_get_channels(png_, info_);
    if (has_palette()) {
      png_set_packing(png_);
    } else {
      png_set_expand(png_);
    }
    is_deep_ = png_get_bit_depth(png_, info_) > 8;
    png_set_scale_16(png_);
    passes_ = png_set_interlace_handling(png_);
    png_read_update_info(png_, info_);
    return true;
  }

  bool read_rows(png_bytep raw) {
    if (setjmp(png_jmpbuf(png_)) != 0) return false;
    for (int pass = 0; pass < passes_; ++pass) {
      for (std::size_t row = 0; row < png_get_image_height(png_, info_); ++row) {
        png_read_row(png_, raw + row * png_get_rowbytes(png_, info_), nullptr);
      }
    }
    png_read_end(png_, info_);
    return true;
  }

  void apply_palette(const png_byte* raw, Image& image) const {
    png_colorp colours = nullptr;
    png_bytep opacities = nullptr;
    int colour_count = 0;
    int opacity_count = 0;
    png_get_PLTE(png_, info_, &colours, &colour_count);
    png_get_tRNS(png_, info_, &opacities, &opacity_count, nullptr);
    image.channels = 3;
    image.palette_indices.assign(raw, raw + image.pixels());
    image.samples.reserve(3 * image.pixels());
    for (const int index : image.palette_indices) {
      if (index >= colour_count)
        throw FileError(file_.name, "a damaged PNG: a pixel's index is not in the palette");
      image.samples.insert(image.samples.end(),
                           {colours[index].red, colours[index].green, colours[index].blue});
      if (opacity_count > 0)
        image.alpha.push_back(index < opacity_count ? opacities[index] : UINT8_MAX);
    }
  }

  void split_alpha(const png_byte* raw, Image& image) const {
    const int stored = png_get_channels(png_, info_);
    image.channels = stored >= 3 ? 3 : 1;
    image.samples.reserve(image.channels * image.pixels());
    for (std::size_t pixel = 0; pixel < image.pixels(); ++pixel, raw += stored) {
      image.samples.insert(image.samples.end(), raw, raw + image.channels);
      if (stored > image.channels) image.alpha.push_back(raw[image.channels]);
    }
  }

  const InputFile& file_;
  std::string_view rest_;
  std::string error_;
  png_structp png_;
  png_infop info_;
  int bits_a_pixel_ = 1;
  int passes_ = 1;
  bool is_deep_ = false;
};

}  // namespace

Decoded decode_png(const InputFile& file) { return PngReader(file).read(); }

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
