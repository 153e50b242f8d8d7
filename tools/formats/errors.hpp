#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace dsfm::tools {

/// A file cannot be read, understood or written. The message names it, and the line if there is
/// one.
class FileError : public std::runtime_error {
 public:
  FileError(std::string_view place, std::string_view cause)
      : std::runtime_error(std::string(place) + ": " + std::string(cause)) {}
};

/// Receives what a reader accepted but the user should know of.
using Warn = std::function<void(const std::string&)>;

inline void ignore_warning(const std::string& /*warning*/) {}

/// A user's text in quotes, cut short and with control characters escaped, for a message.
[[nodiscard]] std::string in_quotes(std::string_view text);

}  // namespace dsfm::tools
