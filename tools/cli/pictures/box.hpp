#pragma once

#include <string>
#include <vector>

#include "cli/pictures/source_picture.hpp"
#include "dsfm/vision/segmentation.hpp"

namespace dsfm::cli {

/// Where it starts along X, Y and perhaps Z, and then its sizes along those.
using Box = std::vector<int>;

/// Throws std::invalid_argument.
[[nodiscard]] Box parse_box(const std::string& value);

/// Marks everything outside the box as background. X is the axis that is fastest in the file: the
/// first of a NIfTI volume, and otherwise the last. Throws UsageError if the box has too few axes,
/// or too many.
void mark_outside(const Box& box, const SourcePicture& photo, std::vector<vision::Mark>& marks);

}  // namespace dsfm::cli
