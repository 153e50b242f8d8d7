#pragma once

#include <string>
#include <string_view>

#include "dsfm/export.hpp"
#include "dsfm/io/pictures.hpp"
#include "io/files/input_file.hpp"

namespace dsfm::io {

/// Whether it starts as PNG, JPEG or PNM does.
[[nodiscard]] bool is_plain_picture(std::string_view bytes);

/// One of those, or a TIFF of one page, told from the content. Throws FileError.
[[nodiscard]] DSFM_API Image decode_image(const InputFile& file);

[[nodiscard]] DSFM_API std::string format_png(const Image& image);

struct PngForm {
  int height = 0;
  int width = 0;
  bool colour = false;
  /// 8 or 16 bits a sample.
  int depth = 8;
};

/// The samples run row by row, each with its high byte first.
[[nodiscard]] std::string format_png(PngForm form, std::string_view samples);

}  // namespace dsfm::io
