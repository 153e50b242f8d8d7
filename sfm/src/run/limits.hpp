#pragma once

#include "dsfm/minimize.hpp"
#include "support/deadline.hpp"
#include "support/workers.hpp"

namespace dsfm {

/// The threads and the time that a run may use.
struct Limits {
  explicit Limits(const Options& options)
      : workers(options.threads), deadline(options.time_limit, options.interrupt) {}

  convex::Workers workers;
  convex::Deadline deadline;
};

}  // namespace dsfm
