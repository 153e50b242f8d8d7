#pragma once

#include <memory>

#include "dsfm/convex/block_program.hpp"
#include "support/point_journal.hpp"

namespace dsfm::convex {

/// The journal that the options name. It is null if they name none, or there is no oracle. Throws
/// JournalError.
[[nodiscard]] std::unique_ptr<PointJournal> open_journal(const Problem& problem,
                                                         const Options& options);
[[nodiscard]] std::unique_ptr<PointJournal> open_journal(const BlockProgram& program,
                                                         const Options& options);

}  // namespace dsfm::convex
