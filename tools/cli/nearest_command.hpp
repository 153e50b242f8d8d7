#pragma once

#include <optional>
#include <span>
#include <string>

namespace dsfm::cli {

/// The command that does what the word says, or that is spelled nearly like it.
[[nodiscard]] std::optional<std::string> nearest_command(const std::string& word,
                                                         std::span<const std::string> commands);

}  // namespace dsfm::cli
