// Asks the blocks' oracles through the executor, and checks that each answer is consistent with the
// block's radii and the earlier answers.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "blocks/linear_part.hpp"
#include "support/run_context.hpp"

namespace dsfm::convex {

struct Separation {
  std::size_t block = 0;
  Vector point;
  /// The answer: nothing if the point is in the set.
  std::optional<Face> cut = std::nullopt;
};

class Separator {
 public:
  Separator(const BlockProgram& program, RunContext& context);

  /// The batch is sorted by block. Returns the reason to stop if some query was left unanswered.
  /// Throws OracleError.
  [[nodiscard]] std::optional<Status> ask(std::span<Separation> batch);

  /// Whether the point is in the hull of those that the block's oracle has accepted lately. Its
  /// `clearance` is its distance from the nearest cut. If that is within rounding, the hull is not
  /// trusted, since the oracle may round the other way.
  [[nodiscard]] bool is_known_inside(std::size_t block, const Vector& point,
                                     double clearance) const;

  /// `at_most` bounds the radius of any ball inside the block's set. Throws OracleError if it is
  /// less than the inner radius that the user gave.
  void check_inner_radius(std::size_t block, double at_most) const;

 private:
  void record(const Separation& answer);

  const BlockProgram& program_;
  RunContext& context_;
  Problem as_terms_;
  std::vector<std::vector<double>> accepted_;  // One point after another.
};

}  // namespace dsfm::convex
