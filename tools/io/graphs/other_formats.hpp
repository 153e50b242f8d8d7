#pragma once

#include "io/text/text.hpp"

namespace dsfm::io {

/// Throws FileError for a file that would pass for lists of names, but is in a format that is not
/// read as a graph. The message names the format, and says what to do instead.
void refuse_other_formats(const Text& text);

}  // namespace dsfm::io
