#pragma once

#include <cstdint>
#include <optional>

#include "io/arrays/numbers.hpp"
#include "io/pictures/tiff_handle.hpp"

namespace dsfm::io {

/// What all the pages of a stack must share.
struct PageForm {
  PageForm() = default;
  explicit PageForm(const TiffHandle& tiff)
      : height(tiff.field<std::uint32_t>(TIFFTAG_IMAGELENGTH, 0)),
        width(tiff.field<std::uint32_t>(TIFFTAG_IMAGEWIDTH, 0)),
        samples(tiff.field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1)),
        bits(tiff.field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE, 1)),
        format(tiff.field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT)),
        photometric(tiff.field<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)),
        orientation(tiff.field<std::uint16_t>(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT)),
        in_planes(tiff.field<std::uint16_t>(TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE) {}

  bool operator==(const PageForm&) const = default;

  [[nodiscard]] bool is_colour() const {
    return photometric == PHOTOMETRIC_RGB || photometric == PHOTOMETRIC_YCBCR;
  }

  /// A type that holds the samples, if there is one.
  [[nodiscard]] std::optional<NumberType> type() const {
    using enum NumberType;
    if (format == SAMPLEFORMAT_IEEEFP) {
      if (bits == 16 || bits == 32 || bits == 64) return bits == 64 ? float64 : float32;
      return std::nullopt;
    }
    const bool is_signed = format == SAMPLEFORMAT_INT;
    if (!is_signed && format != SAMPLEFORMAT_UINT && format != SAMPLEFORMAT_VOID)
      return std::nullopt;
    if (!is_signed && bits > 0 && bits <= 16) return bits <= 8 ? uint8 : uint16;
    if (bits == 8 || bits == 16) return bits == 8 ? int8 : int16;
    if (bits == 32) return is_signed ? int32 : uint32;
    if (bits == 64) return is_signed ? int64 : uint64;
    return std::nullopt;
  }

  std::int64_t height = 0;
  std::int64_t width = 0;
  int samples = 0;
  int bits = 0;
  int format = 0;
  int photometric = 0;
  int orientation = 0;
  bool in_planes = false;
};

}  // namespace dsfm::io
