#pragma once

#include <span>

#include "dsfm/path.hpp"

namespace dsfm {

struct BoundedPath : Path {
  /// At a step's breakpoint, no set is better than the step's by more than this. It says nothing
  /// if the run stopped early.
  double gap = 0;
};

/// `least_ratio` if `first_only`, and otherwise `parametric_path`.
[[nodiscard]] BoundedPath find_path(const Problem& problem, std::span<const double> weights,
                                    Options options, bool first_only);

}  // namespace dsfm
