// The strokes that a user has drawn on a photograph.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "cli/pictures/source_picture.hpp"
#include "dsfm/io/pictures.hpp"
#include "dsfm/vision/segmentation.hpp"

namespace dsfm::cli {

using vision::Mark;

/// Palette indices, or grey levels as the file stores them, 1 and 2 are foreground and background.
/// Otherwise the marks are strokes in two colours on a plain or transparent canvas, or on the
/// photograph. The foreground's is the one nearer `foreground` or, without that, the one further
/// from the picture's edge. Throws FileError.
[[nodiscard]] std::vector<Mark> read_strokes(const io::Image& scribbles, const SourcePicture& photo,
                                             std::optional<std::array<int, 3>> foreground,
                                             const Warn& warn);

}  // namespace dsfm::cli
