#pragma once

#include <fmt/core.h>

#include <exception>
#include <stdexcept>

#include "dsfm/convex/problem.hpp"

namespace dsfm::convex {

/// The engines treat each block as a term, so their errors say "term 3". This is the same error
/// with a message that says "block 3".
class DSFM_API BlockError : public OracleError {
 public:
  /// Call while `error` is being handled. The oracle's own exception stays nested.
  [[noreturn]] static void rethrow(const OracleError& error) {
    try {
      std::rethrow_if_nested(error);
    } catch (...) {
      std::throw_with_nested(BlockError(error));
    }
    throw BlockError(error);
  }

  explicit BlockError(const OracleError& error)
      : OracleError(error), message_(fmt::format("block {}: {}", error.term(), error.cause())) {}

  [[nodiscard]] const char* what() const noexcept override { return message_.what(); }

 private:
  std::runtime_error message_;  // Unlike a string, it is copied without throwing.
};

}  // namespace dsfm::convex
