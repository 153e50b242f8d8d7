// What ImageJ, OME and tifffile say of a stack, in the description of its first page.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/arrays/numbers.hpp"
#include "io/pictures/tiff_form.hpp"

namespace dsfm::io {

/// Pages of a stack that lie in consecutive directories of the file.
struct PageRun {
  std::int64_t directory;
  std::int64_t page;
  /// −1 for as many as there are.
  std::int64_t count;
};

struct TiffDescription {
  /// Whether one of those programs wrote it. They take the stored numbers as the data, and a
  /// palette or "white is zero" only as a way to show them.
  bool holds_data = false;
  /// The pages that there should be, or 0 if it does not say.
  double pages = 0;
  /// The axes that the pages run along, the slowest first: letters among T, Z and C, and lengths.
  std::string order = {};
  Shape sizes = {};
  /// T and Z in the order that the array has them.
  std::string outer = {};
  /// Empty if the pages are the file's directories, in order.
  std::vector<PageRun> runs = {};
  /// Whether one directory may stand for pages that lie end to end.
  bool may_share_directory = false;
  /// The shape of the whole array, and a letter for each of its axes, if they are stated.
  Shape whole = {};
  std::string whole_axes = {};
  /// Between pages, rows and columns; 0 where it does not say.
  double page_step = 0;
  double row_step = 0;
  double column_step = 0;
  /// Takes the unit of the rows' resolution to that of the columns'.
  double row_factor = 1;
  std::string unit = {};
  /// A value is slope · the stored number + intercept.
  double slope = 1;
  double intercept = 0;
};

/// `samples` is the number that each pixel of a page has. Any other text says nothing. Both throw
/// FileError, with the name.
[[nodiscard]] TiffDescription parse_tiff_description(std::string_view text, int samples,
                                                     const std::string& name);
[[nodiscard]] TiffDescription described_by_ome(std::string_view text, int samples,
                                               const std::string& name);

/// The directory of each page, by the description's runs. Throws FileError unless each has one.
[[nodiscard]] std::vector<toff_t> mapped_pages(const TiffDescription& described,
                                               const std::vector<toff_t>& directories,
                                               const std::string& name);

/// Gives the array the axes that tifffile states, if it does. The numbers are either in the file's
/// order, or have the samples of each pixel together.
void take_stated_shape(TypedArray& array, const TiffDescription& described, const PageForm& form,
                       bool in_file_order);

/// How many of the second unit make one of the first, or 0 if that is not known.
[[nodiscard]] double unit_ratio(std::string_view unit, std::string_view other);

}  // namespace dsfm::io
