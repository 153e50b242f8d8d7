#pragma once

#include <string_view>

#include "dsfm/export.hpp"

namespace dsfm::convex {

/// Why a run ended. Bad input is never a status: it throws.
enum class Status {
  optimal,           ///< The lower bound proves the value to within the tolerance.
  time_limit,        ///< The time ran out.
  evaluation_limit,  ///< Another round would have passed the limit on oracle calls.
  interrupted,       ///< The progress callback or the interrupt flag stopped the run.
  stalled,           ///< Rounding, or declared errors, keep the gap above the tolerance.
  local_optimum,     ///< No move improves the labelling. Only for problems with many labels.
};

/// The status as the command line spells it, such as "time-limit".
[[nodiscard]] DSFM_API std::string_view to_string(Status status);

}  // namespace dsfm::convex
