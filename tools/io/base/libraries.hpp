// The libraries that a build may lack. cmake/Formats.cmake defines the macros.
#pragma once

#include <fmt/core.h>

#include <string_view>

#include "dsfm/io/basics.hpp"

namespace dsfm::io {

struct OptionalLibrary {
  [[noreturn]] void refuse(std::string_view file) const {
    throw FileError(file, fmt::format("this dsfm was built without {}; install {} (on Debian, {}) "
                                      "and build dsfm again",
                                      format, name, package));
  }
  void require(std::string_view file) const {
    if (!is_present) refuse(file);
  }

  bool is_present;
  std::string_view format;
  std::string_view name;
  std::string_view package;
};

namespace libraries {

inline constexpr OptionalLibrary expat{DSFM_HAS_EXPAT == 1, "XML", "Expat", "libexpat1-dev"};
inline constexpr OptionalLibrary jpeg{DSFM_HAS_JPEG == 1, "JPEG", "libjpeg", "libjpeg-dev"};
inline constexpr OptionalLibrary nifti{DSFM_HAS_NIFTI2 == 1, "NIfTI", "nifti_clib",
                                       "libnifti2-dev"};
inline constexpr OptionalLibrary png{DSFM_HAS_PNG == 1, "PNG", "libpng", "libpng-dev"};
inline constexpr OptionalLibrary tiff{DSFM_HAS_TIFF == 1, "TIFF", "libtiff 4.5 or later",
                                      "libtiff-dev"};
inline constexpr OptionalLibrary zlib{DSFM_HAS_ZLIB == 1, "gzip", "zlib", "zlib1g-dev"};

}  // namespace libraries
}  // namespace dsfm::io
