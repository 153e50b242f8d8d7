#pragma once

#include <functional>

#include "presolve/reduction.hpp"
#include "run/run.hpp"

namespace dsfm {

struct PresolveOutcome {
  double gap = 0;
  std::optional<Status> stop = std::nullopt;
};

/// Decides elements, locally and by the sandwich, for as long as that pays. `go_on` is called with
/// the gap so far after each contraction, and may stop the run by returning false.
PresolveOutcome presolve(Reduction& reduction, Run& run, const std::function<bool(double)>& go_on);

}  // namespace dsfm
