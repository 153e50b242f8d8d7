// The ways in which a user marks a picture: with strokes, as other programs do, or with a box.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "cli/pictures/source_picture.hpp"
#include "dsfm/vision/segmentation.hpp"

namespace dsfm::cli {

using vision::Mark;

enum class MarkKind {
  /// Strokes, with a warning if they look like another kind.
  unstated,
  strokes,
  /// OpenCV's mask: 0 is background, 1 foreground, and 2 and 3 are probably so.
  grabcut,
  /// Black is background, white foreground, and grey unknown.
  trimap,
  /// 0 is unmarked, and any other number a class. `read_classes` reads these.
  classes,
};

/// `foreground` is the colour of the foreground's strokes. Throws FileError.
[[nodiscard]] std::vector<Mark> read_marks(const std::string& path, MarkKind kind,
                                           const SourcePicture& photo,
                                           std::optional<std::array<int, 3>> foreground,
                                           const Warn& warn);

/// Palette indices, or grey levels as the file stores them, 1 and 2 are foreground and background.
/// Otherwise the marks are strokes in two colours on a plain or transparent canvas, or on the
/// photograph. The foreground's is the one nearer `foreground` or, without that, the one further
/// from the picture's edge. Throws FileError.
[[nodiscard]] std::vector<Mark> read_strokes(const io::Image& scribbles, const SourcePicture& photo,
                                             std::optional<std::array<int, 3>> foreground,
                                             const Warn& warn);

/// Each pixel's number, or its index in a palette. Throws FileError for other colours.
[[nodiscard]] std::vector<int> read_classes(const std::string& path, const SourcePicture& photo,
                                            const Warn& warn);

/// The mean of each class's intersection over union. Pixels whose truth is 0 are left out.
[[nodiscard]] double mean_overlap(std::span<const int> truth, std::span<const int> classes);

/// Where it starts along X, Y and perhaps Z, and then its sizes along those.
using Box = std::vector<int>;

/// Throws std::invalid_argument.
[[nodiscard]] Box parse_box(const std::string& value);

/// Marks everything outside the box as background. X is the axis that is fastest in the file: the
/// first of a NIfTI volume, and otherwise the last. Throws UsageError if the box has too few axes,
/// or too many.
void mark_outside(const Box& box, const SourcePicture& photo, std::vector<Mark>& marks);

}  // namespace dsfm::cli
