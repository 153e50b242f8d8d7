// What ImageJ, OME and tifffile say of a stack, in the description of its first page.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/arrays/numbers.hpp"

namespace dsfm::io {

struct TiffDescription {
  /// Whether one of those programs wrote it. They take the stored numbers as the data, and a
  /// palette or "white is zero" only as a way to show them.
  bool holds_data = false;
  /// The pages that there should be, or 0 if it does not say.
  double pages = 0;
  /// The channels that have a page each, and how many pages lie from one channel to the next.
  std::int64_t channels = 1;
  std::int64_t channel_stride = 1;
  /// The axes that the other pages run along, such as time and depth, the slowest first.
  Shape outer = {};
  /// The shape of the whole array, if it is stated.
  Shape whole = {};
  /// Between pages, rows and columns; 0 where it does not say.
  double page_step = 0;
  double row_step = 0;
  double column_step = 0;
  std::string unit = {};
  /// A value is slope · the stored number + intercept.
  double slope = 1;
  double intercept = 0;
};

/// `samples` is the number that each pixel of a page has. Any other text says nothing.
[[nodiscard]] TiffDescription parse_tiff_description(std::string_view text, int samples);

}  // namespace dsfm::io
