#pragma once

#include <doctest/doctest.h>

#include <string>

namespace dsfm::test {

/// The message of the `Error` that `action` throws, or "no error".
template <class Error, class Action>
std::string message_of(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

inline void check_mentions(const std::string& text, const std::string& part) {
  INFO("in: ", text);
  INFO("wanted: ", part);
  CHECK(text.find(part) != std::string::npos);
}

template <class Error, class Action>
void check_error(const std::string& part, const Action& action) {
  check_mentions(message_of<Error>(action), part);
}

}  // namespace dsfm::test
