#include <fmt/ranges.h>

#include <algorithm>
#include <stdexcept>

#include "io/arrays/strides.hpp"
#include "io/pictures/tiff.hpp"
#include "io/pictures/tiff_handle.hpp"

namespace dsfm::io {
namespace {

int sample_format_of(NumberType type) {
  using enum NumberType;
  if (type == float32 || type == float64) return SAMPLEFORMAT_IEEEFP;
  return type == int8 || type == int16 || type == int32 || type == int64 ? SAMPLEFORMAT_INT
                                                                         : SAMPLEFORMAT_UINT;
}

class TiffWriter {
 public:
  TiffWriter(const ArrayForm& form, std::string_view bytes)
      : form_(form),
        bytes_(bytes),
        sides_(sides_of(form)),
        steps_(form.geometry.spacing),
        samples_(channels_in(form) == 3 ? 3 : 1),
        channels_(channels_in(form) / samples_) {
    steps_.resize(steps_.empty() ? 0 : sides_.size(), 1);
    if (!steps_.empty() && steps_.size() < 3) steps_.insert(steps_.begin(), 3 - steps_.size(), 1);
    if (sides_.size() == 1) sides_.insert(sides_.begin(), 1);
    pages_ = static_cast<std::int64_t>(cells_in({sides_.begin(), sides_.end() - 2})) * channels_;
  }

  [[nodiscard]] std::string write() const {
    constexpr std::size_t safe_for_32_bits = std::size_t{1} << 31U;
    std::string content;
    // With room for data that does not shrink, since growing would hold two copies.
    content.reserve(bytes_.size() + bytes_.size() / 64 + 512 * (pages_ + 1));
    write_pages(TiffHandle(content, content.capacity() > safe_for_32_bits));
    return content;
  }

 private:
  void write_pages(const TiffHandle& tiff) const {
    bool succeeded = tiff.get() != nullptr;
    for (std::int64_t page = 0; succeeded && page < pages_; ++page)
      succeeded = write_page(tiff.get(), page);
    if (!succeeded)
      throw std::runtime_error("the array cannot be encoded as TIFF: " + tiff.error());
  }

  /// ImageJ has only time, depth and channels, and no axis of length 1. That loss is accepted for
  /// the sake of a spacing.
  [[nodiscard]] bool suits_imagej() const {
    const Shape own = sides_of(form_);
    if (own.size() > 3) return form_.geometry.axes == "TZYX";
    return !steps_.empty() || (own.size() > 1 && long_axes(form_.shape) == form_.shape);
  }

  [[nodiscard]] std::string imagej_description() const {
    const bool timed = sides_.size() > 2 && is_time_axis(form_, 0);
    const std::int64_t frames = timed ? sides_[0] : 1;
    const std::int64_t slices = pages_ / channels_ / frames;
    std::string text = fmt::format("ImageJ=1.11a\nimages={}\nchannels={}\nslices={}\nframes={}\n",
                                   pages_, channels_, slices, frames);
    if (channels_ > 1 || timed) text += "hyperstack=true\n";
    if (!form_.geometry.unit.empty()) text += fmt::format("unit={}\n", form_.geometry.unit);
    if (!steps_.empty() && sides_.size() > 2) text += fmt::format("spacing={}\n", steps_.end()[-3]);
    return text;
  }

  [[nodiscard]] std::string tifffile_description() const {
    Shape shape = sides_of(form_);
    std::string axes = form_.geometry.axes;
    if (axes.size() != shape.size() || axes.find_first_not_of("XYZTQ") != std::string::npos)
      axes.assign(shape.size(), 'Q');
    if (form_.has_channels) {
      const std::ptrdiff_t place =
          samples_ > 1 ? std::ssize(shape) : std::max<std::ptrdiff_t>(0, std::ssize(shape) - 2);
      shape.insert(shape.begin() + place, form_.shape.back());
      axes.insert(place, 1, samples_ > 1 ? 'S' : 'C');
    }
    return fmt::format(R"({{"shape": [{}], "axes": "{}"}})", fmt::join(shape, ", "), axes);
  }

  bool write_page(TIFF* tiff, std::int64_t page) const {
    constexpr std::int64_t strip_bytes = 1 << 16;
    const std::int64_t height = sides_.end()[-2];
    const std::int64_t width = sides_.back();
    const auto pixel_bytes = static_cast<std::int64_t>(samples_ * size_of(form_.type));
    const std::int64_t rows =
        std::clamp<std::int64_t>(strip_bytes / (width * pixel_bytes), 1, height);
    const auto set = [&](std::uint32_t tag, std::int64_t value) {
      TIFFSetField(tiff, tag, static_cast<std::uint32_t>(value));
    };
    set(TIFFTAG_IMAGELENGTH, height);
    set(TIFFTAG_IMAGEWIDTH, width);
    set(TIFFTAG_SAMPLESPERPIXEL, samples_);
    set(TIFFTAG_BITSPERSAMPLE, 8 * static_cast<int>(size_of(form_.type)));
    set(TIFFTAG_SAMPLEFORMAT, sample_format_of(form_.type));
    set(TIFFTAG_PHOTOMETRIC, samples_ > 1 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
    set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    set(TIFFTAG_ROWSPERSTRIP, rows);
    // ImageJ takes the pages of an uncompressed stack to lie end to end, and libtiff's do not.
    set(TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
    set(TIFFTAG_ZIPQUALITY, 1);
    if (!steps_.empty()) {
      set(TIFFTAG_RESOLUTIONUNIT, RESUNIT_NONE);
      TIFFSetField(tiff, TIFFTAG_YRESOLUTION, 1 / steps_.end()[-2]);
      TIFFSetField(tiff, TIFFTAG_XRESOLUTION, 1 / steps_.back());
    }
    if (page == 0) {
      TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION,
                   (suits_imagej() ? imagej_description() : tifffile_description()).c_str());
    }
    for (std::int64_t top = 0; top < height; top += rows) {
      const std::int64_t pixel = (page / channels_ * height + top) * width;
      std::string strip =
          gathered(&bytes_[(pixel * channels_ + page % channels_) * pixel_bytes],
                   {{std::min(rows, height - top) * width, channels_ * pixel_bytes}}, pixel_bytes);
      if (TIFFWriteEncodedStrip(tiff, top / rows, strip.data(), std::ssize(strip)) < 0)
        return false;
    }
    return TIFFWriteDirectory(tiff) == 1;
  }

  const ArrayForm& form_;
  std::string_view bytes_;
  /// Each ends with the rows' and the columns'. There are no steps if the array has no spacing.
  Shape sides_;
  std::vector<double> steps_;
  /// Three channels are the samples of a pixel, and any other number have a page each.
  std::int64_t samples_;
  std::int64_t channels_;
  std::int64_t pages_ = 0;
};

}  // namespace

std::string format_tiff(const ArrayForm& form, std::string_view bytes) {
  return TiffWriter(form, bytes).write();
}

}  // namespace dsfm::io
