// dsfm's own problem file, which docs/formats.md describes.
#pragma once

#include "dsfm/problem.hpp"
#include "formats/json.hpp"

namespace dsfm::tools {

/// terms[i] of the file is term i of the problem. Throws FileError.
[[nodiscard]] Problem read_native(const JsonValue& root);

/// Refuses a file of another format, or of a version later than `latest`.
void check_format(const JsonValue& root, std::string_view format, int latest);

}  // namespace dsfm::tools
