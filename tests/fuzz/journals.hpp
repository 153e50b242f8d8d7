#pragma once

#include <string_view>

namespace dsfm::test {

/// Opens the bytes as a journal of sets and as one of points. Any input must be read, or refused
/// with a JournalError.
void fuzz_journal(std::string_view bytes);

}  // namespace dsfm::test
