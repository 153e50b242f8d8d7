// The ways in which other programs mark a picture, and the choice among them and strokes.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "cli/pictures/source_picture.hpp"
#include "dsfm/vision/segmentation.hpp"

namespace dsfm::cli {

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
[[nodiscard]] std::vector<vision::Mark> read_marks(const std::string& path, MarkKind kind,
                                                   const SourcePicture& photo,
                                                   std::optional<std::array<int, 3>> foreground,
                                                   const Warn& warn);

/// Each pixel's number, or its index in a palette. Throws FileError for other colours.
[[nodiscard]] std::vector<int> read_classes(const std::string& path, const SourcePicture& photo,
                                            const Warn& warn);

/// The mean of each class's intersection over union. Pixels whose truth is 0 are left out.
[[nodiscard]] double mean_overlap(std::span<const int> truth, std::span<const int> classes);

}  // namespace dsfm::cli
