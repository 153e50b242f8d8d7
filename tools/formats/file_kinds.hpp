#pragma once

#include "formats/text.hpp"

namespace dsfm::tools {

/// Throws FileError, naming the command that takes it, if the text is a DIMACS network or a UAI
/// model, and for a Matrix Market file. Each would otherwise pass for lists of names.
void refuse_other_formats(const Text& text);

}  // namespace dsfm::tools
