#pragma once

#include <string>
#include <vector>

#include "dsfm/io/basics.hpp"
#include "io/text/text.hpp"

namespace dsfm::cli {

/// The nodes that a flag's value lists: ids separated by commas, or @FILE for a file of ids. Throws
/// UsageError or FileError for an id that `names` lacks.
[[nodiscard]] std::vector<int> nodes_in_flag(const std::string& flag, const std::string& value,
                                             const io::Names& names,
                                             const io::LegacyEncoding& encoding);

}  // namespace dsfm::cli
