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
};

/// `foreground` is the colour of the foreground's strokes. Throws FileError.
[[nodiscard]] std::vector<vision::Mark> read_marks(const std::string& path, MarkKind kind,
                                                   const SourcePicture& photo,
                                                   std::optional<std::array<int, 3>> foreground,
                                                   const Warn& warn);

}  // namespace dsfm::cli
