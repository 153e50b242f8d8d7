// dsfm's own problem file, which docs/formats.md describes.
#pragma once

#include "dsfm/problem.hpp"
#include "formats/choices.hpp"
#include "formats/json.hpp"

namespace dsfm::tools {

inline constexpr int native_version = 1;

[[nodiscard]] const Choices<Concave::Kind>& concave_functions();

/// terms[i] of the file is term i of the problem. Throws FileError.
[[nodiscard]] Problem read_native(const JsonValue& root);

/// The same function, though perhaps split into other terms. Throws std::invalid_argument for a
/// black box.
[[nodiscard]] std::string format_native(const Problem& problem);

}  // namespace dsfm::tools
