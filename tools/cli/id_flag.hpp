#pragma once

#include <string>
#include <vector>

#include "formats/names.hpp"

namespace dsfm::tools {

/// The nodes that a flag's value lists: ids separated by commas, or @FILE for a file of ids. Throws
/// UsageError or FileError for an id that `names` lacks.
[[nodiscard]] std::vector<int> nodes_in_flag(const std::string& flag, const std::string& value,
                                             const Names& names);

}  // namespace dsfm::tools
