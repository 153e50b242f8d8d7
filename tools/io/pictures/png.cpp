#include <png.h>

#include <cstring>
#include <memory>
#include <stdexcept>
#include <utility>

#include "dsfm/io/basics.hpp"
#include "io/pictures/codecs.hpp"

namespace dsfm::io {
namespace {

/// By default libpng takes no side of more than a million pixels.
void allow_any_size(png_structp png) { png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); }

/// The error pointer is a string, which gets the message.
void on_png_error(png_structp png, png_const_charp message) {
  *static_cast<std::string*>(png_get_error_ptr(png)) = message;
  png_longjmp(png, 1);
}

void on_png_warning(png_structp /*png*/, png_const_charp /*message*/) {}

/// libpng reports an error by a long jump, so each function that calls it holds no object with a
/// destructor, and returns whether it succeeded.
class PngReader {
 public:
  explicit PngReader(const InputFile& file)
      : file_(file),
        rest_(file.bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, &error_, on_png_error, on_png_warning)),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) throw std::bad_alloc();
    png_set_read_fn(png_, this, on_read);
    allow_any_size(png_);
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
    const int depth = png_get_bit_depth(png_, info_);
    check_image_size(file_, image.height, image.width,
                     most_bits_a_byte / (depth * png_get_channels(png_, info_)));
    if (!has_palette()) image.stored_white = (1 << depth) - 1;
    require(start_rows());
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
    return true;
  }

  /// Asks for whole bytes, and takes the memory for a row.
  bool start_rows() {
    if (setjmp(png_jmpbuf(png_)) != 0) return false;
    if (has_palette()) {
      png_set_packing(png_);
    } else {
      png_set_expand(png_);
    }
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
    const int channels = png_get_channels(png_, info_);
    const bool deep = image.stored_white > UINT8_MAX;
    // libpng has stretched samples of 1, 2 or 4 bits by this whole factor.
    const int stretch = deep ? 1 : UINT8_MAX / image.stored_white;
    const auto next = [&] {
      const int first = *raw++;
      return deep ? first << 8 | *raw++ : first;
    };
    image.channels = channels >= 3 ? 3 : 1;
    image.samples.reserve(image.channels * image.pixels());
    for (std::size_t pixel = 0; pixel < image.pixels(); ++pixel) {
      for (int channel = 0; channel < image.channels; ++channel)
        add_sample(image, next() / stretch);
      if (channels > image.channels)
        image.alpha.push_back(deep ? (next() * UINT8_MAX + UINT16_MAX / 2) / UINT16_MAX : next());
    }
  }

  const InputFile& file_;
  std::string_view rest_;
  std::string error_;
  png_structp png_;
  png_infop info_;
  int passes_ = 1;
};

/// It meets libpng's long jumps as the reader does.
class PngWriter {
 public:
  PngWriter()
      : png_(png_create_write_struct(PNG_LIBPNG_VER_STRING, &error_, on_png_error, on_png_warning)),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) throw std::bad_alloc();
    png_set_write_fn(png_, &bytes_, on_write, [](png_structp) {});
    allow_any_size(png_);
  }
  PngWriter(const PngWriter&) = delete;
  PngWriter& operator=(const PngWriter&) = delete;
  ~PngWriter() { png_destroy_write_struct(&png_, &info_); }

  std::string write(PngForm form, std::string_view samples) {
    if (!encode(form, samples))
      throw std::runtime_error("the picture cannot be encoded as PNG: " + error_);
    return std::move(bytes_);
  }

 private:
  static void on_write(png_structp png, png_bytep bytes, std::size_t count) {
    try {
      static_cast<std::string*>(png_get_io_ptr(png))->append(bytes, bytes + count);
      return;
    } catch (const std::bad_alloc&) {
      // No exception may pass through libpng, and no long jump may leave a handler.
    }
    png_error(png, "out of memory");
  }

  bool encode(PngForm form, std::string_view samples) {
    if (setjmp(png_jmpbuf(png_)) != 0) return false;
    png_set_IHDR(png_, info_, form.width, form.height, form.depth,
                 form.colour ? PNG_COLOR_TYPE_RGB : PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_sRGB(png_, info_, PNG_sRGB_INTENT_PERCEPTUAL);
    png_write_info(png_, info_);
    const std::size_t row_bytes = png_get_rowbytes(png_, info_);
    for (int row = 0; row < form.height; ++row)
      png_write_row(png_, reinterpret_cast<png_const_bytep>(&samples[row * row_bytes]));
    png_write_end(png_, info_);
    return true;
  }

  std::string bytes_;
  std::string error_;
  png_structp png_;
  png_infop info_;
};

}  // namespace

Decoded decode_png(const InputFile& file) { return PngReader(file).read(); }

std::string format_png(PngForm form, std::string_view samples) {
  return PngWriter().write(form, samples);
}

}  // namespace dsfm::io
