// A label for each pixel, in the format that the output's name asks for.
#pragma once

#include <span>
#include <string>

#include "cli/console.hpp"
#include "io/arrays/numbers.hpp"

namespace dsfm::cli {

/// The cells of an input, which its outputs share.
struct ImageSpace {
  io::Shape shape;
  io::Geometry geometry = {};
};

/// Throws FileError unless the path is empty, or its format can hold labels of this shape.
void check_label_format(const std::string& path, const io::Shape& shape = {1, 1});

/// Warns if the path's format cannot tell this many labels apart.
void warn_of_merged_labels(const std::string& path, int labels, const Warn& warn);

/// A .png is for looking at: it spreads the labels from black to white, so a mask is 0 and 255. The
/// other formats hold the labels themselves. "-" gets a PNG, or .npy for a volume.
[[nodiscard]] std::string format_labels(const ImageSpace& space, int labels,
                                        std::span<const int> values, const std::string& path);

/// The same for the label 1 in the set, and 0 outside.
[[nodiscard]] std::string format_mask(const ImageSpace& space, std::span<const int> set,
                                      const std::string& path);

}  // namespace dsfm::cli
