#pragma once

#include <stdexcept>

#include "dsfm/export.hpp"

namespace dsfm::convex {

/// A journal cannot be opened, understood or written, or it belongs to another problem. The message
/// names the file, and the line if there is one. The records that were written are kept.
class DSFM_API JournalError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace dsfm::convex
