// Tells a problem's journal from that of another, by the fingerprint that certificates use.
#pragma once

#include <memory>

#include "dsfm/minimize.hpp"
#include "run/set_journal.hpp"

namespace dsfm {

/// The journal that the options name. It is null if they name none, or the problem has no function
/// of the user's. Throws JournalError.
[[nodiscard]] std::unique_ptr<SetJournal> open_journal(const Problem& problem,
                                                       const Options& options);

/// A copy whose modular weights may be changed, and that still shares the original's journal.
[[nodiscard]] Problem with_same_journal(Problem problem, const Options& options);

}  // namespace dsfm
