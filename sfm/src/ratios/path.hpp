#pragma once

#include <span>

#include "dsfm/path.hpp"
#include "levels/level_solver.hpp"
#include "prepare/instance.hpp"

namespace dsfm {

struct BoundedPath : Path {
  /// At a step's breakpoint, no set is better than the step's by more than this. It says nothing
  /// if the run stopped early.
  double gap = 0;
};

enum class PathKind {
  whole,
  first_step,
  /// For a problem that is known not to suit the level solver. Each half is copied, and solved on
  /// its own scale by any engine.
  whole_by_contraction,
};

[[nodiscard]] BoundedPath find_path(const Problem& problem, std::span<const double> weights,
                                    Options options, PathKind kind);

/// Throws std::invalid_argument.
void check_path_arguments(const Problem& problem, std::span<const double> weights,
                          const Options& options);

/// Whether the level solver can take a model that is made from this instance.
[[nodiscard]] bool solves_by_levels(const Model& model, const Instance& instance, const Run& run);
/// Whether the rounding of each level is within the tolerance.
[[nodiscard]] bool is_precise(const Levels& levels, const Precision& precision);

}  // namespace dsfm
