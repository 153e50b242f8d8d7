// The parts that warnings and errors are made of.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "dsfm/export.hpp"
#include "dsfm/io/basics.hpp"

namespace dsfm::io {

inline void notify(const Warn& warn, std::string message, std::string option = {},
                   std::string otherwise = {}) {
  if (warn) warn({std::move(message), std::move(option), std::move(otherwise)});
}

/// A user's text in quotes, cut short and with control characters escaped.
[[nodiscard]] DSFM_API std::string in_quotes(std::string_view text);

/// For a name that is not found: "; they run from 1 to 5", or nothing.
[[nodiscard]] DSFM_API std::string range_hint(const Names& names);

}  // namespace dsfm::io
