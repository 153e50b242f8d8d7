#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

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
  explicit TiffWriter(const PackedArray& array)
      : array_(array), sides_(array.shape), steps_(array.geometry.spacing) {
    if (array.colour) sides_.pop_back();
    steps_.resize(steps_.empty() ? 0 : sides_.size(), 1);
    if (!steps_.empty()) steps_.insert(steps_.begin(), 3 - steps_.size(), 1);
    sides_.insert(sides_.begin(), 3 - sides_.size(), 1);
  }

  [[nodiscard]] std::string write() const {
    constexpr std::size_t safe_for_32_bits = std::size_t{1} << 31U;
    std::string bytes;
    const TiffHandle tiff(bytes, array_.bytes.size() > safe_for_32_bits);
    bool succeeded = tiff.get() != nullptr;
    for (std::int64_t page = 0; succeeded && page < sides_[0]; ++page)
      succeeded = write_page(tiff.get(), page);
    if (!succeeded)
      throw std::runtime_error("the array cannot be encoded as TIFF: " + tiff.error());
    return {bytes};  // A copy, since libtiff holds the original until it is closed.
  }

 private:
  [[nodiscard]] std::string description() const {
    std::string text = fmt::format("ImageJ=1.11a\nimages={0}\nslices={0}\n", sides_[0]);
    if (!array_.geometry.unit.empty()) text += fmt::format("unit={}\n", array_.geometry.unit);
    if (!steps_.empty() && sides_[0] > 1) text += fmt::format("spacing={}\n", steps_[0]);
    return text;
  }

  bool write_page(TIFF* tiff, std::int64_t page) const {
    constexpr std::int64_t strip_bytes = 1 << 16;
    const std::int64_t row_bytes = std::ssize(array_.bytes) / sides_[0] / sides_[1];
    const std::int64_t rows = std::clamp<std::int64_t>(strip_bytes / row_bytes, 1, sides_[1]);
    const auto set = [&](std::uint32_t tag, std::int64_t value) {
      TIFFSetField(tiff, tag, static_cast<std::uint32_t>(value));
    };
    set(TIFFTAG_IMAGELENGTH, sides_[1]);
    set(TIFFTAG_IMAGEWIDTH, sides_[2]);
    set(TIFFTAG_SAMPLESPERPIXEL, array_.colour ? 3 : 1);
    set(TIFFTAG_BITSPERSAMPLE, 8 * static_cast<int>(size_of(array_.type)));
    set(TIFFTAG_SAMPLEFORMAT, sample_format_of(array_.type));
    set(TIFFTAG_PHOTOMETRIC, array_.colour ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
    set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    set(TIFFTAG_ROWSPERSTRIP, rows);
    // ImageJ takes the pages of an uncompressed stack to lie end to end, and libtiff's do not.
    set(TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
    set(TIFFTAG_ZIPQUALITY, 1);
    if (!steps_.empty()) {
      set(TIFFTAG_RESOLUTIONUNIT, RESUNIT_NONE);
      TIFFSetField(tiff, TIFFTAG_YRESOLUTION, 1 / steps_[1]);
      TIFFSetField(tiff, TIFFTAG_XRESOLUTION, 1 / steps_[2]);
    }
    if (page == 0) TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, description().c_str());
    for (std::int64_t top = 0; top < sides_[1]; top += rows) {
      std::string strip = array_.bytes.substr((page * sides_[1] + top) * row_bytes,
                                              std::min(rows, sides_[1] - top) * row_bytes);
      if (TIFFWriteEncodedStrip(tiff, top / rows, strip.data(), std::ssize(strip)) < 0)
        return false;
    }
    return TIFFWriteDirectory(tiff) == 1;
  }

  const PackedArray& array_;
  /// For the pages, the rows and the columns. There are no steps if the array has no spacing.
  Shape sides_;
  std::vector<double> steps_;
};

}  // namespace

std::string format_tiff(const PackedArray& array) { return TiffWriter(array).write(); }

}  // namespace dsfm::io
