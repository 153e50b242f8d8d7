#include "dsfm/basics.hpp"

#include <fmt/core.h>

#include <stdexcept>
#include <string>

namespace dsfm {

TermError::TermError(TermId term, const std::string& cause)
    : std::invalid_argument(fmt::format("term {}: {}", term, cause)),
      term_(term),
      prefix_(fmt::format("term {}: ", term).size()) {}

}  // namespace dsfm
