#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string_view>

namespace dsfm::convex {

/// Throws, naming the option, if it is negative or NaN.
template <class Number>
void check_not_negative(std::string_view option, Number value) {
  if (!(value >= 0)) {
    throw std::invalid_argument(fmt::format("{} is {}; it must be 0 or more", option, value));
  }
}

}  // namespace dsfm::convex
